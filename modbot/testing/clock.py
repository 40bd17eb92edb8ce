"""A clock that runs by itself and can also skip ahead."""

import asyncio
import contextlib
from datetime import datetime, timedelta

from modbot.clock import Clock


class SkippingClock(Clock):
    """The wall clock, plus all that a test has skipped."""

    def __init__(self) -> None:
        self._ahead = timedelta()
        self._skipped = asyncio.Event()

    def now(self) -> datetime:
        return super().now() + self._ahead

    def skip(self, **length: float) -> None:
        """Move on by `timedelta(**length)`, waking whoever sleeps until then."""
        self._ahead += timedelta(**length)
        self._skipped.set()
        self._skipped = asyncio.Event()

    async def sleep(self, seconds: float) -> None:
        end = self.now() + timedelta(seconds=seconds)
        while (left := (end - self.now()).total_seconds()) > 0:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(left):
                    await self._skipped.wait()
