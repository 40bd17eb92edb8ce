"""The word matcher, which searches a text in time that does not grow with the list."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ahocorasick_rs import AhoCorasick, Implementation

from modbot.text.characters import continues_word
from modbot.text.entries import ListEntry, entry_of, parse_entry
from modbot.text.mapped_text import Edit, MappedText
from modbot.text.normalise import Normalised, Outline, outlines_of
from modbot.text.split_words import Pieces, find_split

_STARRED = re.compile(r"(?<![^\W_])[^\W\d_]+(?:[*#]+[^\W\d_]+)+")
_SHORTEST_STARRED = 4
# Letters of alphabets other than Latin and Cyrillic, and phonetic ones, that respelling has left.
_STRAY = (
    "[\u0250-\u0258\u025a-\u02af\u0370-\u03ff\u0531-\u0dff\u10a0-\u10ff\u1200-\u167f"
    "\u2c00-\u2d7f\u3105-\u312f\ua4d0-\ua63f]"
)
_STRAY_LETTERS = re.compile(f"{_STRAY}(?<=[a-zа-я].){_STRAY}?(?=[a-zа-я])")


class WordMatch(NamedTuple):
    """A listed word, and where in the source text it was found."""

    start: int
    end: int
    listed: str


class WordMatcher:
    """A compiled list of words and phrases.

    It keeps little but the words and the automaton, and reads an entry again when it is hit.
    """

    def __init__(self, words: Iterable[str]) -> None:
        # These three have an item for each of the automaton's patterns.
        self._listed: list[str] = []
        self._starts_word = bytearray()
        self._spelt_out = bytearray()
        self._by_ends: dict[tuple[str, str, int], list[str]] = {}
        self._stems: dict[str, list[str]] = {}
        self._automaton = AhoCorasick(
            outlines_of(self._index(words)),
            store_patterns=False,
            implementation=Implementation.ContiguousNFA,
        )

    def _index(self, words: Iterable[str]) -> Iterator[str]:
        """Note each entry, and yield the spellings to search for."""
        seen: set[str] = set()
        for entry in filter(None, map(parse_entry, dict.fromkeys(words))):
            parts = entry.spelling.split()
            for spelt_out in (False, True) if len(parts) > 1 else (False,):
                self._listed.append(entry.listed)
                self._starts_word.append(entry.starts_word)
                self._spelt_out.append(spelt_out)
                yield "".join(parts) if spelt_out else entry.spelling
            if not entry.ends_word and continues_word(parts[-1][-1]):
                stem = parts.pop()
                self._stems.setdefault(stem[0], []).append(stem)
            for word in parts:
                if word not in seen:
                    seen.add(word)
                    self._by_ends.setdefault((word[0], word[-1], len(word)), []).append(word)

    def find(self, text: Normalised) -> list[WordMatch]:
        """Return every match, overlapping ones included, in the order of the text."""
        if not self._listed:
            return []
        outlines = text.outlines
        typed, plain = text.typed, text.plain
        if "*" in typed.text or "#" in typed.text:
            outlines = outlines + self._with_stars_filled(typed)
        if not plain.text.isascii() and _STRAY_LETTERS.search(plain.text):
            strays = _STRAY_LETTERS.finditer(plain.text)
            starred = plain.edited((*stray.span(), "*" * len(stray[0])) for stray in strays)
            outlines = outlines + self._with_stars_filled(starred)
        matches: list[WordMatch] = []
        for outline in outlines:
            matches += self._search(outline)
        if text.closed_up:
            matches += self._search_split(text)
        return sorted(set(matches)) if matches else matches

    def _search(self, outline: Outline) -> list[WordMatch]:
        text, matches = outline.text, []
        for index, start, end in self._automaton.find_matches_as_indexes(text, overlapping=True):
            if start and self._starts_word[index] and continues_word(text[start - 1]):
                continue  # As most hits do, it begins inside a word.
            entry = self._entry(index)
            if entry.ends_word and end < len(text) and continues_word(text[end]):
                continue
            if entry.spelling[-1] == "*" and "*" not in outline.mapped.text:
                continue  # In an outline, "s***" is like the end of "it's ".
            if span := entry.locate(outline.mapped, *outline.widen(start, end)):
                matches.append(WordMatch(*span, entry.listed))
        return matches

    def _search_split(self, text: Normalised) -> list[WordMatch]:
        closed_up, outline = text.closed_up, text.outlines[-1].text
        hits = self._automaton.find_matches_as_indexes(closed_up, overlapping=True)
        if not hits:
            return []
        words = {index: closed_up[start:end] for index, start, end in hits if end - start > 2}
        split = [i for i, word in words.items() if closed_up.count(word) > outline.count(word)]
        if not split:
            return []
        pieces = Pieces(text.plain.text)
        return [
            WordMatch(*span, entry.listed)
            for entry in filter(pieces.spell, map(self._entry, split))
            for span in find_split(entry, text.plain)
        ]

    def _entry(self, index: int) -> ListEntry:
        return entry_of(self._listed[index], self._spelt_out[index])

    def _with_stars_filled(self, starred: MappedText) -> list[Outline]:
        filled = starred.edited(self._fill_stars(starred.text))
        return [] if filled is starred else [Outline(filled)]

    def _fill_stars(self, text: str) -> Iterator[Edit]:
        """Read `sp*m` as the first listed word that fits."""
        for found in _STARRED.finditer(text):
            starred = found[0]
            if len(starred) < _SHORTEST_STARRED:
                continue
            words = self._by_ends.get((starred[0], starred[-1], len(starred)), [])
            for word in (*words, *self._stems.get(starred[0], ())):
                if _fits(word, starred):
                    yield found.start(), found.start() + len(word), word
                    break


def _fits(word: str, starred: str) -> bool:
    shown = starred[: len(word)]
    return (
        len(shown) == len(word)
        and all(seen in (letter, "*", "#") for letter, seen in zip(word, shown, strict=True))
        and sum(map(str.isalpha, shown)) >= 2
    )
