"""Each provider's calls and failures by day, for budgets and reports."""

from collections import Counter
from collections.abc import Mapping

from modbot.clock import Clock

Counts = Counter[tuple[str, str, str]]
"""By day (UTC, `2026-01-31`), provider, and kind.

The kinds are `calls`, `failures`, `skipped` (under overload), and one for each budget.
"""


class ProviderUsage:
    """The counts of provider calls, in memory.

    A running bot adds them to the store every minute, and when it stops.
    """

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.unsaved: Counts = Counter()
        self._stored: Mapping[tuple[str, str, str], int] = {}

    @property
    def today(self) -> str:
        return self._clock.now().date().isoformat()

    def count(self, provider: str, kind: str, by: int = 1) -> None:
        self.unsaved[self.today, provider, kind] += by

    def so_far_today(self, provider: str, kind: str) -> int:
        key = self.today, provider, kind
        return self._stored.get(key, 0) + self.unsaved[key]

    def saved(self, counts: Counts, stored: Mapping[tuple[str, str, str], int]) -> None:
        """`counts` are now in the store, whose counts for today are `stored`."""
        self.unsaved -= counts
        self._stored = stored
