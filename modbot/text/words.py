"""The word matcher, which searches a text in time that does not grow with the list."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from modbot.text.characters import continues_word
from modbot.text.entries import ListEntry, parse_entry, without_spaces
from modbot.text.entry_index import EntryIndex
from modbot.text.mapped_text import Edit, MappedText
from modbot.text.normalise import Normalised, Outline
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
    """A compiled list of words and phrases."""

    def __init__(self, words: Iterable[str]) -> None:
        common: list[ListEntry] = []
        rest: list[ListEntry] = []
        self._by_ends: dict[tuple[str, str, int], list[str]] = {}
        self._stems: dict[str, list[str]] = {}
        seen: set[str] = set()
        for entry in filter(None, map(parse_entry, dict.fromkeys(words))):
            entries = common if _is_starless_ascii(entry.spelling) else rest
            entries.append(entry)
            if len(parts := entry.spelling.split()) > 1:
                entries.append(without_spaces(entry))
            if not entry.ends_word and continues_word(parts[-1][-1]):
                stem = parts.pop()
                self._stems.setdefault(stem[0], []).append(stem)
            for word in parts:
                if word not in seen:
                    seen.add(word)
                    self._by_ends.setdefault((word[0], word[-1], len(word)), []).append(word)
        # Most texts need only the first, which is small enough to stay in the processor's cache.
        self._for_ascii = [EntryIndex(common)] if common else []
        self._for_any = [*self._for_ascii, EntryIndex(rest)] if rest else self._for_ascii

    def find(self, text: Normalised) -> list[WordMatch]:
        """Return every match, overlapping ones included, in the order of the text."""
        if not self._for_any:
            return []
        outlines = text.outlines
        typed, plain = text.typed, text.plain
        if "*" in typed.text or "#" in typed.text:
            outlines = outlines + self._with_stars_filled(typed)
        if not plain.text.isascii() and _STRAY_LETTERS.search(plain.text):
            strays = _STRAY_LETTERS.finditer(plain.text)
            starred = plain.edited((*stray.span(), "*" * len(stray[0])) for stray in strays)
            outlines = outlines + self._with_stars_filled(starred)
        matches = []
        for outline in outlines:
            mapped = outline.mapped
            for index in self._for_ascii if _is_starless_ascii(mapped.text) else self._for_any:
                for entry, start, end in index.as_words(outline.text):
                    if span := entry.locate(mapped, *outline.widen(start, end)):
                        matches.append(WordMatch(*span, entry.listed))
        if text.closed_up:
            for index in self._for_ascii if plain.text.isascii() else self._for_any:
                if split := index.across_gaps(text.closed_up, text.outlines[-1].text):
                    matches += _split_matches(split, plain)
        return sorted(set(matches)) if matches else matches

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


def _is_starless_ascii(text: str) -> bool:
    """In an outline a star is a gap, so the entry "s***" would be hit at every plural."""
    return text.isascii() and "*" not in text


def _split_matches(entries: Iterable[ListEntry], plain: MappedText) -> Iterator[WordMatch]:
    for entry in filter(Pieces(plain.text).spell, entries):
        yield from (WordMatch(*span, entry.listed) for span in find_split(entry, plain))


def _fits(word: str, starred: str) -> bool:
    shown = starred[: len(word)]
    return (
        len(shown) == len(word)
        and all(seen in (letter, "*", "#") for letter, seen in zip(word, shown, strict=True))
        and sum(map(str.isalpha, shown)) >= 2
    )
