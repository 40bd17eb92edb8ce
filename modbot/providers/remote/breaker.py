"""A circuit breaker, so that the next provider answers at once while a service is down."""

import contextlib
from collections.abc import Iterator
from datetime import timedelta

from modbot.clock import Clock
from modbot.errors import NotSent, Refused, SetupError, Unavailable
from modbot.providers.remote.rate import RateLimitFull

FAILURES_TO_OPEN = 5
REST = timedelta(seconds=30)


class _StillDown(Unavailable, NotSent):
    """A call that was not made, because the service was lately unavailable."""


class _StillWrong(SetupError, NotSent):
    """A call that was not made, because the service lately refused the settings."""


class Breaker:
    """A circuit breaker: failures in a row open it, and after a rest one call tries again."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._failures = 0
        self._resting_since = clock.now()
        self._cause = ""
        self._kind: type[NotSent] = _StillDown

    @contextlib.contextmanager
    def guard(self) -> Iterator[None]:
        """Watch one call. While open, fail it as the last one failed."""
        if self._failures >= FAILURES_TO_OPEN:
            now = self._clock.now()
            if timedelta() <= now - self._resting_since < REST:
                raise self._kind(self._cause)
            # This call is the trial. Restart the rest, so that no other call follows it meanwhile.
            self._resting_since = now
        try:
            yield
        except RateLimitFull:
            raise
        except Refused:
            self._failures = 0  # It takes a working service to turn a request down.
            raise
        except (SetupError, Unavailable) as error:
            self._failures += 1
            self._resting_since = self._clock.now()
            self._kind = _StillWrong if isinstance(error, SetupError) else _StillDown
            self._cause = str(error)
            raise
        self._failures = 0
