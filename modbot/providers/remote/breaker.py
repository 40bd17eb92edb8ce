"""Stops calling a service that keeps failing, so that the next provider answers at once."""

import contextlib
from collections.abc import Iterator
from datetime import timedelta

from modbot.clock import Clock
from modbot.errors import NotSent, Refused, SetupError, Unavailable
from modbot.providers.remote.rate import RateLimitFull

FAILURES_TO_OPEN = 5
REST = timedelta(seconds=30)


class _StillDown(Unavailable, NotSent):
    pass


class _StillWrong(SetupError, NotSent):
    pass


class Breaker:
    """Opens after several failures in a row. After a rest, one call tries the service again."""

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
            # This call is the trial. The others rest on, even if it never reports back.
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
