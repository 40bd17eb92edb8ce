"""A clock that runs by itself and can also skip ahead."""

import asyncio
import contextlib
from datetime import timedelta

from modbot import Clock


class SkippingClock(Clock):
    def __init__(self):
        self._ahead = timedelta()
        self._skipped = asyncio.Event()

    def now(self):
        return super().now() + self._ahead

    def skip(self, **length):
        """Move on by `timedelta(**length)`, waking whoever sleeps until then."""
        self._ahead += timedelta(**length)
        self._skipped.set()
        self._skipped = asyncio.Event()

    async def sleep(self, seconds):
        end = self.now() + timedelta(seconds=seconds)
        while (left := (end - self.now()).total_seconds()) > 0:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(left):
                    await self._skipped.wait()
