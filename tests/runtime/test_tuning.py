"""The interpreter's settings, in a process of their own."""

import subprocess
import sys

DROP_A_CYCLE = """
import asyncio, weakref
from modbot.runtime.tuning import tune_interpreter

async def main():
    tune_interpreter()
    collected, cycle = asyncio.Event(), asyncio.Event()
    cycle.itself = cycle
    weakref.finalize(cycle, collected.set)
    del cycle
    await asyncio.wait_for(collected.wait(), 30)

asyncio.run(main())
"""


def test_garbage_is_collected_while_nothing_grows():
    assert subprocess.run([sys.executable, "-c", DROP_A_CYCLE], timeout=50).returncode == 0
