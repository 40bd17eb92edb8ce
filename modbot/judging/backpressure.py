"""The limit on how many messages may wait for slow providers."""

import contextlib
from collections import Counter
from collections.abc import Iterator

MOST_WAITING = 1000
MOST_WAITING_IN_ONE = 200
"""So that one flooded community leaves the providers to the others."""


class ProviderBusy(Exception):
    """A call that was not made, because too many wait for the provider."""


class Backpressure:
    """A count of the messages that wait for an outside provider, in all and by community."""

    def __init__(self) -> None:
        self._waiting: Counter[str] = Counter()
        self._total = 0

    def is_too_high(self, community: str) -> bool:
        # Without a community there is no chat to fall behind: `scan` waits.
        in_one = self._waiting[community] if community else 0
        return self._total >= MOST_WAITING or in_one >= MOST_WAITING_IN_ONE

    @contextlib.contextmanager
    def waiting(self, community: str) -> Iterator[None]:
        self._waiting[community] += 1
        self._total += 1
        try:
            yield
        finally:
            self._total -= 1
            self._waiting[community] -= 1
            if not self._waiting[community]:
                del self._waiting[community]
