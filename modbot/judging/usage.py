"""Counts each provider's calls and failures by day, for budgets and reports."""

from collections import Counter
from collections.abc import Mapping

from modbot.clock import Clock

Counts = Counter[tuple[str, str, str]]
"""By day (UTC, `2026-01-31`), provider, and `calls`, `failures` or `skipped` (under overload)."""


class Usage:
    """Counts in memory. A running bot adds them to the store every minute, and when it stops."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self.unsaved: Counts = Counter()
        self._stored: Mapping[tuple[str, str], int] = {}

    @property
    def today(self) -> str:
        return self._clock.now().date().isoformat()

    def count(self, provider: str, kind: str) -> None:
        self.unsaved[self.today, provider, kind] += 1

    def calls_today(self, provider: str) -> int:
        today = self.today
        return self._stored.get((today, provider), 0) + self.unsaved[today, provider, "calls"]

    def saved(self, counts: Counts, stored: Mapping[tuple[str, str], int]) -> None:
        """`counts` are now in the store, whose calls by day and provider are `stored`."""
        self.unsaved -= counts
        self._stored = stored
