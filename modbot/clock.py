"""The only place that reads the time of day."""

import asyncio
from datetime import UTC, datetime


class Clock:
    """The wall clock. Tests pass in one that can skip ahead."""

    def now(self) -> datetime:
        return datetime.now(UTC)

    async def sleep(self, seconds: float) -> None:
        await asyncio.sleep(seconds)

    async def sleep_unless(self, woken: asyncio.Event, seconds: float) -> None:
        """Wait for the event, and set it if the time runs out first."""

        async def wake_later() -> None:
            await self.sleep(seconds)
            woken.set()

        timer = asyncio.create_task(wake_later())
        try:
            await woken.wait()
        finally:
            timer.cancel()
