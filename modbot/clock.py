"""The only place that reads the time of day."""

import asyncio
from datetime import UTC, datetime


class Clock:
    """The wall clock. Tests pass in one that can skip ahead."""

    def now(self) -> datetime:
        return datetime.now(UTC)

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)
