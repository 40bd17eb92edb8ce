"""Retries of a call, with growing pauses, within one time limit."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVar

from modbot.backoff import Backoff
from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.providers.remote.rate import RateLimit, RateLimitFull

T = TypeVar("T")

ATTEMPTS = 3
_BACKOFF = Backoff(first=0.2, longest=0.4, jitter=True)


async def with_retries(
    attempt: Callable[[], Awaitable[T]], *, timeout: float, rate: RateLimit, clock: Clock
) -> T:
    """Return the first attempt's result that is not `Unavailable`, or raise the last failure."""
    loop = asyncio.get_running_loop()
    deadline = loop.time() + timeout
    failure = None
    for tried in range(ATTEMPTS):
        if failure:
            pause = max(_BACKOFF.after(tried), failure.retry_after or 0)
            if loop.time() + pause >= deadline:
                break
            await clock.sleep(pause)
        try:
            # Queue for only half of the time left. Under overload, every call would otherwise
            # reach the front as its time ran out, and be paid for but never answered.
            async with rate.slot((deadline - loop.time()) / 2), asyncio.timeout_at(deadline):
                return await attempt()
        except TimeoutError:
            failure = Unavailable(f"the service did not answer within {timeout:g}s")
        except RateLimitFull as crowded:
            failure = failure or crowded
            break
        except Unavailable as error:
            failure = error
    assert failure
    raise failure
