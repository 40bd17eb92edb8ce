"""Interpreter settings for a process that does nothing but moderate."""

import gc
import sys


def tune_interpreter() -> None:
    """Call it once the bot is put together."""
    # A full collection walks every imported module, which stalls a deletion for 100 ms.
    gc.collect()
    gc.freeze()
    # Collect seldom: waiting messages and cache entries hold no cycles, and are freed without it.
    gc.set_threshold(10_000, 0, 100)
    # A commit runs in a thread, which waits this long for the interpreter's lock.
    sys.setswitchinterval(0.001)
