"""Listed words that are split at odd places, as in `sp am`, told from words that only adjoin."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate

from modbot.text.entries import ListEntry, parse_entry
from modbot.text.mapped_text import MappedText, TextSpan
from modbot.text.short_words import is_no_word

_SHORTEST_SPLIT = 4
# A sign with a space only after it is punctuation, and ends a word.
_GAP = r"(?:\s{1,3}|[-.,/\\+:;=^_*~|]{1,3}| [-./_*] )"
_PIECE = re.compile(r"[^\W_]+")
_LETTERS = re.compile("[a-zа-я ]+")


class Pieces:
    """A text's runs of letters and digits, which rule out most entries before a pattern is made."""

    def __init__(self, text: str) -> None:
        pieces = _PIECE.findall(text)
        self._joined = "".join(pieces)
        self._edges = {0, *accumulate(map(len, pieces))}

    def spell(self, entry: ListEntry) -> bool:
        """Whether some pieces in a row have the entry's letters."""
        letters, start = entry.spelling.replace(" ", ""), -1
        while (start := self._joined.find(letters, start + 1)) >= 0:
            if start in self._edges and (
                not entry.ends_word or start + len(letters) in self._edges
            ):
                return True
        return False


def find_split(entry: ListEntry, mapped: MappedText) -> Iterator[TextSpan]:
    """Yield each span of the source that spells an entry in pieces, not all of them words."""
    if not (pattern := _pattern(entry.listed)):
        return
    for found in pattern.finditer(mapped.text):
        if _is_odd(_PIECE.findall(found[0]), entry):
            yield mapped.origin(*found.span(1))


def _is_odd(pieces: list[str], entry: ListEntry) -> bool:
    own_words = entry.listed.lower().strip("*").split()
    if len(pieces) <= len(own_words):
        return False
    # A lone letter is often an initial or a label, so it proves less.
    shortest = 1 if len(entry.spelling) > _SHORTEST_SPLIT else 2
    return any(
        len(piece) >= shortest and is_no_word(piece) and piece not in own_words for piece in pieces
    )


@lru_cache(maxsize=4096)
def _pattern(listed: str) -> re.Pattern[str] | None:
    entry = parse_entry(listed)
    if not entry or len(entry.spelling) < _SHORTEST_SPLIT:
        return None
    # Folding takes the accents off, and they are all that tells some words apart.
    if not _LETTERS.fullmatch(listed.lower().strip("*").replace("ё", "е")):
        return None
    words = [f"{_GAP}?".join(word) for word in entry.spelling.split()]
    # One letter at the start of a long word says too little about where a stem ends.
    ending = r"(?![^\W_]|'\w)" if entry.ends_word else r"(?:(?<=\w\w)[^\W_]*|(?!\w))"
    return re.compile(rf"(?<![^\W_])(?<!\w')({_GAP.join(words)}){ending}")
