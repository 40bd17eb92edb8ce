"""Counts the regulars who have lately said the very same."""

from collections.abc import Iterable
from datetime import datetime

_GENERATION = 5000


class CommonPhrases:
    """Every regular's message comes here, so it keeps only hashes and times."""

    def __init__(self) -> None:
        self._newer: dict[int, dict[int, datetime]] = {}
        self._older: dict[int, dict[int, datetime]] = {}
        self._added = 0

    def add(self, text: int, member: str, at: datetime) -> None:
        self._added += 1
        if self._added > _GENERATION:
            self._older, self._newer, self._added = self._newer, {}, 0
        self._newer.setdefault(text, {})[hash(member)] = at

    def count(self, texts: Iterable[int], since: datetime) -> int:
        voices = (part.get(text, {}) for text in texts for part in (self._older, self._newer))
        return len({member for each in voices for member, at in each.items() if at >= since})
