"""The one normaliser: the ways in which a person would read a text, through its disguises."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property

from modbot.text.characters import fold
from modbot.text.disguises import Disguises, possible_disguises
from modbot.text.lookalikes import I_OR_L, respell
from modbot.text.mapped_text import MappedText, Span
from modbot.text.spacing import join_han, join_letters, join_pieces, read_tiles

LONGEST_RUN = 4

_LONG_RUN = re.compile(r"(\D)" + r"\1" * LONGEST_RUN + "+")  # Faster than a counted repeat.
_REPEAT = re.compile(r"(.)(?=\1)", re.DOTALL)
_GAP = re.compile("(?! )[\\s*_~|`\u2800-]")
_GAPS = bytes.maketrans(b"\t\n\v\f\r\x1c\x1d\x1e\x1f*_~|`-l", b" " * 15 + b"i")


class Outline:
    """A reading with each run cut to one character, so that a stretched word can be looked up."""

    def __init__(self, reading: MappedText) -> None:
        self.reading = reading
        self._levelled = _level(reading.text)
        self.text = _REPEAT.sub("", self._levelled)

    def widen(self, start: int, end: int) -> Span:
        """Return the span of the reading that became `text[start:end]`."""
        return start + bisect_left(self._cuts, start), end + bisect_left(self._cuts, end)

    @cached_property
    def _cuts(self) -> list[int]:
        return [cut.start() - n for n, cut in enumerate(_REPEAT.finditer(self._levelled))]


class Normalised:
    """A text, read once for any number of word lists."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.typed = as_typed(source)
        """Only case, fonts, accents and invisible characters are gone; `007` is still `007`."""
        reading, steps = _prepare(self.typed)
        self.plain = _guess(reading, steps, likely=True)
        """The likeliest reading, with disguises undone."""
        other = _guess(reading, steps, likely=False)
        distinct = {reading.text: reading for reading in (other, self.plain, self.typed)}
        self.outlines = [Outline(reading) for reading in distinct.values()]
        """One for each distinct reading: as typed, the likeliest, and the next likeliest."""


def as_typed(text: str) -> MappedText:
    """Fold a text and shorten its long runs, guessing at nothing."""
    return _shorten_runs(fold(text))


def plain_text(source: str) -> str:
    """Return `Normalised(source).plain.text`, without the work of the other readings."""
    return _guess(*_prepare(as_typed(source)), likely=True).text


def outlines_of(words: Sequence[str]) -> list[str]:
    """Return what an `Outline` holds where its reading holds each of these folded words."""
    # One pass over them all is several times faster, and folding leaves no NUL in a word.
    return _REPEAT.sub("", _level("\0".join(words))).split("\0") if words else []


def _level(text: str) -> str:
    if text.isascii():
        return text.encode().translate(_GAPS).decode()
    return _GAP.sub(" ", text).replace("l", "i").replace(I_OR_L, "i")


def _shorten_runs(reading: MappedText) -> MappedText:
    if not _LONG_RUN.search(reading.text):
        return reading
    runs = _LONG_RUN.finditer(reading.text)
    return reading.edited((run.start() + LONGEST_RUN - 1, run.end(), run[1]) for run in runs)


def _prepare(reading: MappedText) -> tuple[MappedText, Disguises]:
    if not reading.text.isascii():
        reading = reading.edited(read_tiles(reading.text))
        reading = reading.edited(join_han(reading.text))
    return reading, possible_disguises(reading)


def _guess(typed: MappedText, steps: Disguises, *, likely: bool) -> MappedText:
    reading = typed
    if steps.spelt_out:
        reading = reading.edited(join_letters(reading.text, likely=likely))
    if steps.broken:
        reading = reading.edited(join_pieces(reading.text, likely=likely))
    if steps.lookalikes or reading is not typed:
        reading = reading.edited(respell(reading, likely=likely))
    return typed if reading is typed else _shorten_runs(reading)
