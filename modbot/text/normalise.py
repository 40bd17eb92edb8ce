"""The normaliser, which turns a text into the variants that a person could read it as."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import islice

from modbot.text.characters import fold
from modbot.text.disguises import Disguises, disguises_in_ascii, possible_disguises
from modbot.text.lookalikes import I_OR_L, respell
from modbot.text.mapped_text import MappedText, TextSpan
from modbot.text.short_words import any_is_no_word
from modbot.text.spacing import join_han, join_letters, join_pieces, read_tiles

LONGEST_RUN = 4

_BATCH = 500
_LONG_RUN = re.compile(r"(\D)" + r"\1" * LONGEST_RUN + "+")  # Faster than a counted repeat.
_REPEAT = re.compile(r"(.)(?=\1)", re.DOTALL)
_HIGH = bytes(range(0x80, 0x100))
_HIGH_IF_ZERO = b"\x80" + bytes(255)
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

    typed: MappedText
    """Only case, fonts, accents and invisible characters are gone; `007` is still `007`."""
    plain: MappedText
    """The likeliest variant, with disguises undone."""
    outlines: list[Outline]
    """One for each distinct variant: the next likeliest, the likeliest, and as typed."""

    def __init__(self, source: str) -> None:
        self.source = source
        self.typed, mapped, disguises = _prepare(source)
        if mapped is self.typed and not any(disguises):
            self.plain, self.outlines = mapped, [Outline(mapped)]
        else:
            self.plain = _undo_disguises(mapped, disguises, likely=True)
            other = _undo_disguises(mapped, disguises, likely=False)
            distinct = {mapped.text: mapped for mapped in (other, self.plain, self.typed)}
            self.outlines = [*map(Outline, distinct.values())]
        self.closed_up = _closed_up(self.plain.text)
        """The outline of `plain` without its gaps; empty unless a word may have been split."""


def as_typed(text: str) -> MappedText:
    """Fold a text and shorten its long runs, guessing at nothing."""
    return _shorten_runs(fold(text))


def plain_text(source: str) -> str:
    """Return `Normalised(source).plain.text`, without the work of the other variants."""
    _, mapped, disguises = _prepare(source)
    return _undo_disguises(mapped, disguises, likely=True).text


def outlines_of(words: Iterable[str]) -> Iterator[str]:
    """Yield what an `Outline` holds where its text holds each of these folded words."""
    # One pass over many is several times faster, and folding leaves no NUL in a word.
    words = iter(words)
    while batch := "\0".join(islice(words, _BATCH)):
        yield from _without_repeats(_unify_signs(batch)).split("\0")


def _closed_up(text: str) -> str:
    pieces = text.encode().translate(_SIGNS_TO_SPACES).decode().split()
    if len(pieces) < 2 or not any_is_no_word(pieces):
        return ""
    return _without_repeats("".join(pieces).replace("l", "i").replace(I_OR_L, "i"))


def _without_repeats(text: str) -> str:
    if not text.isascii():
        return _REPEAT.sub("", text)
    # Faster than the pattern. A byte XOR the one before it is zero where it repeats; those bytes
    # get their high bit set, and are deleted.
    number = int.from_bytes(text.encode())
    repeats = (number ^ (number >> 8)).to_bytes(len(text)).translate(_HIGH_IF_ZERO)
    return (number | int.from_bytes(repeats)).to_bytes(len(text)).translate(None, _HIGH).decode()


def _unify_signs(text: str) -> str:
    if text.isascii():
        return text.encode().translate(_GAPS).decode()
    return _GAP.sub(" ", text).replace("l", "i").replace(I_OR_L, "i")


def _shorten_runs(mapped: MappedText) -> MappedText:
    if not _LONG_RUN.search(mapped.text):
        return mapped
    runs = _LONG_RUN.finditer(mapped.text)
    return mapped.edited((run.start() + LONGEST_RUN - 1, run.end(), run[1]) for run in runs)


def _prepare(source: str) -> tuple[MappedText, MappedText, Disguises]:
    """Return the text as typed, the same with tiles and Han joined, and its possible disguises."""
    if disguises := disguises_in_ascii(source):
        typed = MappedText(source.lower(), MappedText(source))
        return typed, typed, disguises
    mapped = typed = as_typed(source)
    if not mapped.text.isascii():
        mapped = mapped.edited(read_tiles(mapped.text))
        mapped = mapped.edited(join_han(mapped.text))
    return typed, mapped, possible_disguises(mapped)


def _undo_disguises(typed: MappedText, disguises: Disguises, *, likely: bool) -> MappedText:
    mapped = typed
    if disguises.spelt_out:
        mapped = mapped.edited(join_letters(mapped.text, likely=likely))
    if disguises.broken:
        mapped = mapped.edited(join_pieces(mapped.text, likely=likely))
    if disguises.lookalikes or mapped is not typed:
        mapped = mapped.edited(respell(mapped, likely=likely))
    return typed if mapped is typed else _shorten_runs(mapped)
