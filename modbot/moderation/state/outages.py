"""Waiting for the database or a platform to come back."""

from collections.abc import Awaitable, Callable
from typing import TypeVar

from modbot.backoff import Backoff
from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.moderation.state.alerts import Alerts

T = TypeVar("T")

_BACKOFF = Backoff(longest=15)


async def until_available(step: Callable[[], Awaitable[T]], clock: Clock, alerts: Alerts) -> T:
    """Try `step` again for as long as it raises `Unavailable`, and tell the operator why."""
    failures = 0
    while True:
        try:
            return await step()
        except Unavailable as error:
            failures += 1
            alerts.tell(str(error))
            await clock.sleep(error.retry_after or _BACKOFF.after(failures))
