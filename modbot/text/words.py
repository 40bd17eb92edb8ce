"""The word matcher, which searches a text in time that does not grow with the list."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ahocorasick_rs import AhoCorasick, Implementation

from modbot.text.characters import continues_word
from modbot.text.entries import ListEntry, parse_entry
from modbot.text.mapped_text import Edit, MappedText
from modbot.text.normalise import Normalised, Outline, outlines_of
from modbot.text.split_words import find_split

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
    """A compiled list of words and phrases."""

    def __init__(self, words: Iterable[str]) -> None:
        entries: list[ListEntry] = []
        self._by_ends: dict[tuple[str, str, int], list[str]] = {}
        self._stems: dict[str, list[str]] = {}
        seen: set[str] = set()
        for entry in filter(None, map(parse_entry, dict.fromkeys(words))):
            entries.append(entry)
            *first, last = parts = entry.spelling.split()
            if first:
                entries.append(ListEntry(entry.listed, "".join(parts), *entry[2:4], spelt_out=True))
            if not entry.ends_word and continues_word(last[-1]):
                self._stems.setdefault(last[0], []).append(parts.pop())
            for word in parts:
                if word not in seen:
                    seen.add(word)
                    self._by_ends.setdefault((word[0], word[-1], len(word)), []).append(word)
        by_outline: dict[str, list[ListEntry]] = {}
        for outline, entry in zip(outlines_of([e.spelling for e in entries]), entries, strict=True):
            by_outline.setdefault(outline, []).append(entry)
        self._entries = list(by_outline.values())
        self._all_start_words = [all(e.starts_word for e in same) for same in self._entries]
        self._automaton = AhoCorasick(
            by_outline, store_patterns=False, implementation=Implementation.ContiguousNFA
        )

    def find(self, text: Normalised) -> list[WordMatch]:
        """Return every match, overlapping ones included, in the order of the text."""
        if not self._entries:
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

    def _search(self, outline: Outline) -> Iterator[WordMatch]:
        text = outline.text
        for index, start, end in self._automaton.find_matches_as_indexes(text, overlapping=True):
            inside_start = start > 0 and continues_word(text[start - 1])
            if inside_start and self._all_start_words[index]:
                continue  # As most hits are.
            inside_end = end < len(text) and continues_word(text[end])
            for entry in self._entries[index]:
                if (inside_start and entry.starts_word) or (inside_end and entry.ends_word):
                    continue
                if span := entry.locate(outline.mapped, *outline.widen(start, end)):
                    yield WordMatch(*span, entry.listed)

    def _search_split(self, text: Normalised) -> Iterator[WordMatch]:
        closed_up, outline = text.closed_up, text.outlines[-1].text
        hits = self._automaton.find_matches_as_indexes(closed_up, overlapping=True)
        for index, word in {i: closed_up[a:b] for i, a, b in hits if b - a > 2}.items():
            if closed_up.count(word) > outline.count(word):
                for entry in self._entries[index]:
                    for span in find_split(entry, text.plain):
                        yield WordMatch(*span, entry.listed)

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
