"""Keeps calls within a limit per second, as the service counts them."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from modbot.errors import NotSent, Unavailable


class RateLimitFull(Unavailable, NotSent):
    """Our own limit held a call back, which says nothing about the service's health."""


class RateLimit:
    """Has `per_second` slots. A call holds one until a second after it *ends*.

    The service sees a call at some moment between its start and its end, so no second there holds
    too many, however the network bunches them. A leaky bucket such as aiolimiter's lets a burst
    and a refill, twice the limit, fall within one second.
    """

    def __init__(self, per_second: int) -> None:
        self._per_second = per_second
        self._slots = asyncio.Semaphore(per_second)

    @contextlib.asynccontextmanager
    async def slot(self, patience: float) -> AsyncIterator[None]:
        """Wait in line for at most `patience` seconds, or raise `RateLimitFull`."""
        try:
            # A timer costs more than taking a free slot, so set one only to wait.
            async with asyncio.timeout(patience if self._slots.locked() else None):
                await self._slots.acquire()
        except TimeoutError:
            raise RateLimitFull(
                f"more calls are waiting than `rate_limit` ({self._per_second} a second) allows"
            ) from None
        try:
            yield
        finally:
            # The loop's timer, unlike the time of day, is never set forward or back.
            asyncio.get_running_loop().call_later(1, self._slots.release)
