"""The normaliser, which turns a text into the variants that a person could read it as."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import compress, islice

from modbot.text.characters import fold
from modbot.text.disguises import NO_DISGUISES, Disguises, possible_disguises
from modbot.text.lookalikes import I_OR_L, respell
from modbot.text.mapped_text import MappedText, TextSpan
from modbot.text.short_words import is_no_word
from modbot.text.spacing import join_han, join_letters, join_pieces, read_tiles

LONGEST_RUN = 4

_BATCH = 500
_LONG_RUN = re.compile(r"(\D)" + r"\1" * LONGEST_RUN + "+")  # Faster than a counted repeat.
_LONG_RUN_UNCHANGED = bytes(LONGEST_RUN)
_REPEAT = re.compile(r"(.)(?=\1)", re.DOTALL)
_GAP = re.compile("(?! )[\\s*_~|`\u2800-]")
_GAPS = bytes.maketrans(b"\t\n\v\f\r\x1c\x1d\x1e\x1f*_~|`-l", b" " * 15 + b"i")
_SIGNS = b'-.,/\\+:;=^_*~|!?()"0123456789'
_SIGNS_TO_SPACES = bytes.maketrans(_SIGNS, b" " * len(_SIGNS))


class Outline:
    """A variant with each run cut to one character, so that a stretched word can be looked up."""

    def __init__(self, mapped: MappedText) -> None:
        self.mapped = mapped
        self._unified = _unify_signs(mapped.text)
        self.text = _without_repeats(self._unified)

    def widen(self, start: int, end: int) -> TextSpan:
        """Return the span of `mapped` that became `text[start:end]`."""
        return start + bisect_left(self._cuts, start), end + bisect_left(self._cuts, end)

    @cached_property
    def _cuts(self) -> list[int]:
        return [cut.start() - n for n, cut in enumerate(_REPEAT.finditer(self._unified))]


class Normalised:
    """A text with its normalised variants, worked out once for any number of word lists."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.typed = as_typed(source)
        """Only case, fonts, accents and invisible characters are gone; `007` is still `007`."""
        mapped, disguises = _prepare(self.typed)
        self.plain = mapped
        """The likeliest variant, with disguises undone."""
        variants: Iterable[MappedText] = (mapped,)
        if disguises is not NO_DISGUISES or mapped is not self.typed:
            self.plain = _undo_disguises(mapped, disguises, likely=True)
            other = _undo_disguises(mapped, disguises, likely=False)
            variants = {each.text: each for each in (other, self.plain, self.typed)}.values()
        self.outlines = [*map(Outline, variants)]
        """One for each distinct variant: as typed, the likeliest, and the next likeliest."""
        self.closed_up = _closed_up(self.plain.text)
        """The outline of `plain` without its gaps; empty unless a word may have been split."""


def as_typed(text: str) -> MappedText:
    """Fold a text and shorten its long runs, guessing at nothing."""
    return _shorten_runs(fold(text))


def plain_text(source: str) -> str:
    """Return `Normalised(source).plain.text`, without the work of the other variants."""
    return _undo_disguises(*_prepare(as_typed(source)), likely=True).text


def outlines_of(words: Iterable[str]) -> Iterator[str]:
    """Yield what an `Outline` holds where its text holds each of these folded words."""
    # One pass over many is several times faster, and folding leaves no NUL in a word.
    words = iter(words)
    while batch := "\0".join(islice(words, _BATCH)):
        yield from _without_repeats(_unify_signs(batch)).split("\0")


def _closed_up(text: str) -> str:
    pieces = text.encode().translate(_SIGNS_TO_SPACES).decode().split()
    if len(pieces) < 2 or not any(map(is_no_word, pieces)):
        return ""
    return _without_repeats("".join(pieces).replace("l", "i").replace(I_OR_L, "i"))


def _without_repeats(text: str) -> str:
    if not text.isascii():
        return _REPEAT.sub("", text)
    data = text.encode()
    return bytes(compress(data, _changes(data))).decode()


def _changes(data: bytes) -> bytes:
    """XOR each byte with the one before it, to give zero for a repeat. A pattern is slower."""
    number = int.from_bytes(data)
    return (number ^ (number >> 8)).to_bytes(len(data))


def _unify_signs(text: str) -> str:
    if text.isascii():
        return text.encode().translate(_GAPS).decode()
    return _GAP.sub(" ", text).replace("l", "i").replace(I_OR_L, "i")


def _shorten_runs(mapped: MappedText) -> MappedText:
    text = mapped.text
    if text.isascii() and _LONG_RUN_UNCHANGED not in _changes(text.encode()):
        return mapped
    runs = _LONG_RUN.finditer(text)
    return mapped.edited((run.start() + LONGEST_RUN - 1, run.end(), run[1]) for run in runs)


def _prepare(mapped: MappedText) -> tuple[MappedText, Disguises]:
    if not mapped.text.isascii():
        mapped = mapped.edited(read_tiles(mapped.text))
        mapped = mapped.edited(join_han(mapped.text))
    return mapped, possible_disguises(mapped)


def _undo_disguises(typed: MappedText, disguises: Disguises, *, likely: bool) -> MappedText:
    mapped = typed
    if disguises.spelt_out:
        mapped = mapped.edited(join_letters(mapped.text, likely=likely))
    if disguises.broken:
        mapped = mapped.edited(join_pieces(mapped.text, likely=likely))
    if disguises.lookalikes or mapped is not typed:
        mapped = mapped.edited(respell(mapped, likely=likely))
    return typed if mapped is typed else _shorten_runs(mapped)
