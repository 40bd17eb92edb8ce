"""A quick test for disguised words, so that ordinary chat skips the work of undoing them."""

import re
import string
from typing import NamedTuple

from modbot.text.mapped_text import MappedText


class Disguises(NamedTuple):
    """The disguises that a text may hold: `s p a m`, `sp-am` and `sp4m`.

    The test errs towards yes, so most texts that may hold one do not.
    """

    spelt_out: bool
    broken: bool
    lookalikes: bool


def _byte_classes(other: str, **members: str) -> bytes:
    """Build a table that writes each byte as the name of its class."""
    names = {ord(char): name for name, chars in members.items() for char in chars}
    return "".join(names.get(byte, other) for byte in range(256)).encode()


_LETTERS, _DIGITS = string.ascii_lowercase, string.digits
_WORDS = _byte_classes(" ", w=_LETTERS + _DIGITS, s="@$!")
_JOINS = _byte_classes(" ", w=_LETTERS + _DIGITS, j="*_~|`\\-", d=".")
_LEET = _byte_classes(" ", w=_LETTERS, n=_DIGITS + "@$", b="!")
_TWINS = _byte_classes(" ", t="aceopxykABCEHKMOPTXY", w="bdfghijlmnqrstuvwzDFGIJLNQRSUVWZ")
_LONE_LETTERS = re.compile(rb" [ws] +[ws] +[ws]s{0,4} ")
_BROKEN = re.compile(rb"j[jd]*w(?<!\sjw)|dw+d+w")
_STAND_INS = re.compile(rb"n(?:w|(?<=wn))|b(?<=[wn]b)b?[wn]")
_TWIN = re.compile(rb" tttt+ ")
_CAPITAL_I = re.compile("I(?<=[a-z]I)")
_ALPHABETIC = re.compile("[0-9a-z@$\u0100-\u1fff]")


def possible_disguises(typed: MappedText) -> Disguises:
    """Tell which disguises a folded text may hold."""
    if not (typed.text.isascii() and typed.source.isascii()):
        possible = bool(_ALPHABETIC.search(typed.text))
        return Disguises(possible, possible, possible)
    text = f" {typed.text} ".encode()
    return Disguises(
        bool(_LONE_LETTERS.search(text.translate(_WORDS))),
        bool(_BROKEN.search(text.translate(_JOINS))),
        bool(
            _STAND_INS.search(text.translate(_LEET))
            or _TWIN.search(f" {typed.source} ".encode().translate(_TWINS))
            or _CAPITAL_I.search(typed.source)
        ),
    )
