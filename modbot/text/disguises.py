"""Quick tests for disguised words: which disguises to undo, and how many words wear one."""

import re
import string
from itertools import groupby
from typing import NamedTuple

from modbot.text.characters import HAN, UNSPACED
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
_RUSSIAN_BYTES = "".join(map(chr, range(0xE0, 0x100)))  # а to я in cp1251.
_WORDS = _byte_classes(" ", w=_LETTERS + _RUSSIAN_BYTES + _DIGITS, s="@$!")
_JOINS = _byte_classes(" ", w=_LETTERS + _RUSSIAN_BYTES + _DIGITS, j="*_~|`\\-", d=".")
_LEET = _byte_classes(" ", w=_LETTERS, n=_DIGITS + "@$", b="!")
_TWINS = _byte_classes(" ", t="aceopxykABCEHKMOPTXY", w="bdfghijlmnqrstuvwzDFGIJLNQRSUVWZ")
_LONE_LETTERS = re.compile(rb" [ws] +[ws] +[ws]s{0,4} ")
_BROKEN = re.compile(rb"j[jd]*w(?<!\sjw)|dw+d+w")
_STAND_INS = re.compile(rb"n(?:w|(?<=wn))|b(?<=[wn]b)b?[wn]")
_TWIN = re.compile(rb" tttt+ ")
_CAPITAL_I = re.compile("I(?<=[a-z]I)")
_BEYOND_RUSSIAN = re.compile("[^\0-\x7fа-я«»—–“”]")
_ALPHABETIC = re.compile("[0-9a-z@$\u0100-\u1fff]")


def possible_disguises(typed: MappedText) -> Disguises:
    """Tell which disguises a folded text may hold."""
    is_ascii = typed.text.isascii() and typed.source.isascii()
    if not is_ascii and _BEYOND_RUSSIAN.search(typed.text):
        possible = bool(_ALPHABETIC.search(typed.text))
        return Disguises(possible, possible, possible)
    text = f" {typed.text} ".encode("ascii" if is_ascii else "cp1251")
    return Disguises(
        bool(_LONE_LETTERS.search(text.translate(_WORDS))),
        bool(_BROKEN.search(text.translate(_JOINS))),
        bool(
            not is_ascii
            or _STAND_INS.search(text.translate(_LEET))
            or _TWIN.search(f" {typed.source} ".encode().translate(_TWINS))
            or _CAPITAL_I.search(typed.source)
        ),
    )


class DisguisedWords(NamedTuple):
    """Counts of a text's disguised words, in which a Chinese character is a word."""

    invisible: int = 0
    """With an invisible character inside."""
    mixed: int = 0
    """With look-alike letters from another alphabet."""
    fancy: int = 0
    """In a font made of symbols, such as mathematical bold."""
    total: int = 0
    """In any of those ways."""
    share: float = 0.0
    """`total` as a part of all the words, from 0 to 1."""


_UNDISGUISED = DisguisedWords()
_LATIN = "A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u024f"
_CYRILLIC = "\u0400-\u0481\u048a-\u052f"
_GREEK = "\u0386-\u03ff"
# Armenian, Cherokee, Canadian syllabics, Coptic and Lisu: nobody joins these to another alphabet.
_RARE = "\u0531-\u0556\u0561-\u0586\u13a0-\u166c\u2c80-\u2ce3\ua4d0-\ua4f7"
_FONTS = "ᴀ-ᴢꜰꜱʙɢʜɪʟɴʀʏℂ-ℴⒶ-ⓩ⒜-⒵Ａ-Ｚａ-ｚ\U0001d400-\U0001d7cb\U0001f110-\U0001f189"
_HIDDEN = (
    "\u034f\u061c\u115f\u1160\u17b4\u17b5\u180b-\u180f\u200b-\u200f\u202a-\u202e\u2060-\u206f"
    "\u3164\ufeff\uffa0\U0001d173-\U0001d17a\U000e0000-\U000e007f"
)
_SELECTORS = "\ufe00-\ufe0f\U000e0100-\U000e01ef"  # They choose a glyph after Han or an emoji.
_FOREIGN = _CYRILLIC + _GREEK + _RARE
_SPACED = f"[{_LATIN}{_FOREIGN}{_FONTS}]"
_UNUSUAL = re.compile(f"[{_GREEK}{_RARE}{_FONTS}{_HIDDEN}{_SELECTORS}\u00ad]")
_LATIN_BY_CYRILLIC = re.compile(f"[A-Za-z](?:[{_CYRILLIC}]|(?<=[{_CYRILLIC}].))")
_COUNTED_WORD = re.compile(
    rf"[{HAN}](?:[{_HIDDEN}]+(?=[{HAN}]))?"
    rf"|(?:[^\W\d_{HAN}]|[{_FONTS}])"
    rf"(?:[^\W\d_{HAN}]|[{_FONTS}{_HIDDEN}{_SELECTORS}\xad\u0300-\u036f])*"
)
# A soft hyphen is honest between syllables, and so counts only between single letters.
_HIDDEN_INSIDE = re.compile(
    f"{_SPACED}(?<![🅰🅱🅾🅿Ⓜℹ™])"  # These are emoji too.
    f"(?:[{_HIDDEN}{_SELECTORS}]+|(?:\xad{_SPACED}){{2}}\xad){_SPACED}|[{HAN}][{_HIDDEN}]"
)
_FANCY = re.compile(f"[{_FONTS}]{{3}}")
_FORMULA = re.compile("[\U0001d434-\U0001d467ℎ\U0001d6e2-\U0001d71b]{3}")
_OPERATOR = re.compile("[=<>^(²³\u2200-\u22ff]")
_FULL_WIDTH = re.compile("[Ａ-Ｚａ-ｚ]")
_UNSPACED = re.compile(f"[{UNSPACED}]")
_ALPHABET = re.compile(
    f"(?P<latin>[{_LATIN}])|(?P<cyrillic>[{_CYRILLIC}])|(?P<greek>[{_GREEK}])|(?P<rare>[{_RARE}])"
)
_TWINS_IN = {
    "latin": frozenset("aceopxykumABCEHKMOPTXY"),
    "cyrillic": frozenset("аеорсухкѕіјԁһӏԛԝАВЕКМНОРСТУХЅІЈ"),
    "greek": frozenset("αεικνορτυχϲϳΑΒΕΖΗΙΚΜΝΟΡΤΥΧ"),
}
_NEVER_SYMBOLS = frozenset("οϲϳΑΒΕΖΗΙΚΜΝΟΡΤΥΧ")
_FUNCTION = re.compile("sin|cos|tan|log|exp")
_SHORTEST_MIXED = 3


def count_disguised_words(text: str) -> DisguisedWords:
    """Measure how disguised a text is, as typed. Honest uses of the same characters count 0."""
    if text.isascii() or not (_UNUSUAL.search(text) or _LATIN_BY_CYRILLIC.search(text)):
        return _UNDISGUISED
    words = _COUNTED_WORD.findall(text)
    in_maths, in_cjk = bool(_OPERATOR.search(text)), bool(_UNSPACED.search(text))
    found = [
        (bool(_HIDDEN_INSIDE.search(word)), _is_mixed(word), _is_fancy(word, in_maths, in_cjk))
        for word in words
        if len(word) > 1 and not word.isascii()
    ]
    total = sum(map(any, found))
    if not total:
        return _UNDISGUISED
    invisible, mixed, fancy = map(sum, zip(*found, strict=True))
    return DisguisedWords(invisible, mixed, fancy, total, total / len(words))


def _is_fancy(word: str, in_maths: bool, in_cjk: bool) -> bool:
    return bool(
        _FANCY.search(word)
        and not (in_maths and _FORMULA.search(word))
        and not (in_cjk and _FULL_WIDTH.search(word))  # An input method types these by itself.
    )


def _is_mixed(word: str) -> bool:
    letters = list(_ALPHABET.finditer(word))
    runs = [
        (alphabet or "", "".join(letter[0] for letter in run))
        for alphabet, run in groupby(letters, key=lambda letter: letter.lastgroup)
    ]
    if len(runs) < 2 or len(letters) < _SHORTEST_MIXED:
        return False
    used = {name: {c for n, run in runs if n == name for c in run} for name, _ in runs}
    if "rare" in used:
        return len(runs) > 2 or min(len(run) for _, run in runs) == 1
    if greek := used.get("greek"):
        # At either end of a word, a Greek letter is a unit or a symbol.
        inside = len(letters) > _SHORTEST_MIXED and any(n == "greek" for n, _ in runs[1:-1])
        symbols = _FUNCTION.search(word) or not greek <= _TWINS_IN["greek"]
        return bool(greek & _NEVER_SYMBOLS) or (inside and not symbols)
    if len(runs) == 2:
        (alphabet, first), (_, second) = runs
        if first[-1].islower() and second[0].isupper():
            return False  # A missing space, or `\n` in code.
        if alphabet == "latin":  # A brand or an abbreviation may take a Russian ending.
            abbreviation = len(first) > 1 and first.isupper() and second.islower()
            return len(second) > 1 and not abbreviation and used["latin"] <= _TWINS_IN["latin"]
    return any(chars <= _TWINS_IN[name] for name, chars in used.items())
