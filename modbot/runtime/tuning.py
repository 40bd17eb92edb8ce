"""Interpreter settings for a process that does nothing but moderate."""

import asyncio
import gc
import sys

_COLLECT_EVERY = 0.25  # Seconds.
_COLLECTIONS_TO_A_FULL_ONE = 2400


def tune_interpreter() -> None:
    """Call it on the event loop, once the bot is put together."""
    # A full collection walks every imported module, which stalls a deletion for 100 ms.
    gc.collect()
    gc.freeze()
    gc.set_threshold(50_000)
    _collect(1)
    # A commit runs in a thread, which waits this long for the interpreter's lock.
    sys.setswitchinterval(0.001)


def _collect(number: int) -> None:
    """Collect garbage by the clock, so that each pause is short.

    Python waits until objects have grown in number. A full cache replaces its objects without
    that, so all of them would be walked at once.
    """
    gc.collect(1 if number % _COLLECTIONS_TO_A_FULL_ONE else 2)
    asyncio.get_running_loop().call_later(_COLLECT_EVERY, _collect, number + 1)
