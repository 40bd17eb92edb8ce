"""A record of which regular members have lately posted which text."""

from collections.abc import Iterable
from datetime import datetime

from cachebox import LRUCache

from modbot.judging.detectors.sliding_window import MOST_EVENTS

_MOST_ENTRIES = 7500  # One for each member of each text.


class CommonPhrases:
    """The members who posted each text, and when. Only hashes, as most messages come here."""

    def __init__(self) -> None:
        self._members = LRUCache[int, dict[int, datetime]](
            _MOST_ENTRIES, getsizeof=lambda _text, members: len(members)
        )

    def add(self, text: int, member: str, at: datetime) -> None:
        members = self._members.get(text, {})
        members.pop(hash(member), None)  # So that the latest to post comes last.
        members[hash(member)] = at
        if len(members) > MOST_EVENTS:  # Already more than the copies that they are set against.
            del members[next(iter(members))]
        self._members[text] = members  # The cache measures a value only when it is stored.

    def count(self, texts: Iterable[int], since: datetime) -> int:
        """How many members have posted any of `texts` since then."""
        found = (self._members.get(text, {}) for text in texts)
        return len({member for members in found for member, at in members.items() if at >= since})
