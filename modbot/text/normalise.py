"""The one normaliser: the ways in which a person would read a text, through its disguises."""

import re
from functools import cached_property

from modbot.text.characters import fold
from modbot.text.lookalikes import I_OR_L, respell
from modbot.text.reading import Reading, Span
from modbot.text.spacing import join_han, join_letters, join_pieces, read_tiles

LONGEST_RUN = 4

_LONG_RUN = re.compile(rf"(\D)\1{{{LONGEST_RUN},}}")
_REPEAT = re.compile(r"(.)(?=\1)", re.DOTALL)
_RUN = re.compile(r"(.)\1*", re.DOTALL)
_GAP = re.compile("[\\s*_~|`\u2800-]")
# Nearly all ASCII chat has none of these, and is read only as typed.
_MAY_BE_DISGUISED = re.compile(
    r"[\d@$](?:[a-z]|(?<=[a-z].))|[!*_~|`\\-](?<=[a-z\d].)[*_~|`-]*[a-z\d]|\.[a-z\d]+\.[a-z\d]"
    r"|\b[a-z\d]\W+[a-z\d]\W+[a-z\d]\b|\b[aceopxyk]{4}"
)
_MAY_BE_LOOKALIKE = re.compile(r"I(?<=[a-z]I)|[ABCEHKMOPTXY][ABCEHKMOPTXYaceopxyk]{3}")


class Outline:
    """A reading with each run cut to one character, so that a stretched word can be looked up."""

    def __init__(self, reading: Reading) -> None:
        self.reading = reading
        self._levelled = _level(reading.text)
        self.text = _REPEAT.sub("", self._levelled)

    def widen(self, start: int, end: int) -> Span:
        """Return the span of the reading that became `text[start:end]`."""
        return self._starts[start], self._starts[end]

    @cached_property
    def _starts(self) -> list[int]:
        return [*(run.start() for run in _RUN.finditer(self._levelled)), len(self._levelled)]


class Normalised:
    """A text, read once for any number of word lists."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.typed = as_typed(source)
        """Only case, fonts, accents and invisible characters are gone; `007` is still `007`."""
        self.plain = other = self.typed
        """The likeliest reading, with disguises undone."""
        text = self.typed.text
        if not text.isascii() or _MAY_BE_DISGUISED.search(text) or _MAY_BE_LOOKALIKE.search(source):
            self.plain, other = _undisguise(self.typed)
        distinct = {reading.text: reading for reading in (other, self.plain, self.typed)}
        self.outlines = [Outline(reading) for reading in distinct.values()]
        """One for each distinct reading: as typed, the likeliest, and the next likeliest."""


def as_typed(text: str) -> Reading:
    """Fold a text and shorten its long runs, guessing at nothing."""
    return _shorten_runs(fold(text))


def outline_of(word: str) -> str:
    """Return what an `Outline` holds where its reading holds `word`."""
    return _REPEAT.sub("", _level(word))


def _level(text: str) -> str:
    text = text.replace("l", "i").replace(I_OR_L, "i")
    return text if text.replace(" ", "").isalnum() else _GAP.sub(" ", text)


def _shorten_runs(reading: Reading) -> Reading:
    if not _LONG_RUN.search(reading.text):
        return reading
    runs = _LONG_RUN.finditer(reading.text)
    return reading.edited((run.start() + LONGEST_RUN - 1, run.end(), run[1]) for run in runs)


def _undisguise(reading: Reading) -> tuple[Reading, Reading]:
    if not reading.text.isascii():
        reading = reading.edited(read_tiles(reading.text))
        reading = reading.edited(join_han(reading.text))
    return _guess(reading, likely=True), _guess(reading, likely=False)


def _guess(reading: Reading, *, likely: bool) -> Reading:
    reading = reading.edited(join_letters(reading.text, likely=likely))
    reading = reading.edited(join_pieces(reading.text, likely=likely))
    return _shorten_runs(reading.edited(respell(reading, likely=likely)))
