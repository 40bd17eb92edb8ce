"""An automaton that finds where entries of a list may stand in a text."""

from collections.abc import Sequence
from functools import lru_cache

from ahocorasick_rs import AhoCorasick, Implementation

from modbot.text.characters import continues_word
from modbot.text.entries import ListEntry, parse_entry, without_spaces
from modbot.text.normalise import outlines_of


class EntryIndex:
    """Entries by their outlines. To save memory, one is read again from its line when it is hit."""

    def __init__(self, entries: Sequence[ListEntry]) -> None:
        self._listed = [entry.listed for entry in entries]
        self._spelt_out = bytes(entry.spelt_out for entry in entries)
        self._starts_word = bytes(entry.starts_word for entry in entries)
        self._ends_word = bytes(entry.ends_word for entry in entries)
        self._automaton = AhoCorasick(
            outlines_of(entry.spelling for entry in entries),
            store_patterns=False,
            implementation=Implementation.ContiguousNFA,
        )

    def as_words(self, outline: str) -> list[tuple[ListEntry, int, int]]:
        """Return the entries in an outline, with their spans, unless a word goes on around them."""
        hits = []
        for index, start, end in self._automaton.find_matches_as_indexes(outline, overlapping=True):
            if start and self._starts_word[index] and continues_word(outline[start - 1]):
                continue
            if end < len(outline) and self._ends_word[index] and continues_word(outline[end]):
                continue
            hits.append((_entry(self._listed[index], self._spelt_out[index]), start, end))
        return hits

    def across_gaps(self, closed_up: str, outline: str) -> list[ListEntry]:
        """Return the entries that an outline holds more often once its gaps are closed."""
        hits = self._automaton.find_matches_as_indexes(closed_up, overlapping=True)
        words = {index: closed_up[start:end] for index, start, end in hits if end - start > 2}
        if not words:
            return []
        return [
            _entry(self._listed[index], self._spelt_out[index])
            for index, word in words.items()
            if closed_up.count(word) > outline.count(word)
        ]


@lru_cache(maxsize=2048)
def _entry(listed: str, spelt_out: int) -> ListEntry:
    entry = parse_entry(listed)
    assert entry  # It was one when the index was built.
    return without_spaces(entry) if spelt_out else entry
