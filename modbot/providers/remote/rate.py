"""A limit on calls a second, counted as the service counts them."""

import asyncio
import contextlib
from collections.abc import AsyncIterator

from modbot.errors import NotSent, Unavailable


class RateLimitFull(Unavailable, NotSent):
    """A call that our own limit held back, which says nothing about the service's health."""


class RateLimit:
    """A pool of `per_second` slots. A call holds one until a second after it *ends*.

    The service sees a call at some moment between its start and its end, so no second there holds
    too many, however the network bunches them. A leaky bucket such as aiolimiter's lets a burst
    and a refill, twice the limit, fall within one second.
    """

    def __init__(self, per_second: int) -> None:
        self._per_second = per_second
        self._slots = asyncio.Semaphore(per_second)

    @contextlib.asynccontextmanager
    async def slot(self, longest_wait: float) -> AsyncIterator[None]:
        """Queue for at most `longest_wait` seconds, or raise `RateLimitFull`."""
        try:
            # A timer costs more than taking a free slot, so set one only to wait.
            async with asyncio.timeout(longest_wait if self._slots.locked() else None):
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
