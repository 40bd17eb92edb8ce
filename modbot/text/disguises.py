"""Quick tests for disguised words: which disguises to undo, and how many words wear one."""

import re
from collections.abc import Collection
from itertools import groupby
from typing import NamedTuple

import re2

from modbot.text.characters import HAN, UNSPACED
from modbot.text.lazy_pattern import lazy_pattern
from modbot.text.mapped_text import MappedText


class Disguises(NamedTuple):
    """The disguises that a text may hold: `s p a m`, `sp-am` and `sp4m`.

    The test errs towards yes, so most texts that may hold one do not.
    """

    spelt_out: bool
    broken: bool
    lookalikes: bool


_NONE = Disguises(spelt_out=False, broken=False, lookalikes=False)
_LETTERS_AND_DIGITS = "A-Za-zа-я0-9"
_CHAR, _JOIN = f"[{_LETTERS_AND_DIGITS}]", r"*_~|`\\\-"
_LONE, _APART = f"[{_LETTERS_AND_DIGITS}@$!]", f"[^{_LETTERS_AND_DIGITS}@$!]"
# One search for them all takes as long as one for any.
_HINTS = re2.Set.SearchSet()
_LONE_LETTERS = _HINTS.Add(f"{_APART}(?:{_LONE}{_APART}+){{2}}{_LONE}[@$!]{{0,4}}{_APART}")
_BROKEN = _HINTS.Add(
    rf"(?:[{_LETTERS_AND_DIGITS}.][{_JOIN}]|[{_JOIN}][.{_JOIN}]+|\.{_CHAR}+\.+){_CHAR}"
)
_STAND_INS = _HINTS.Add("[A-Za-z][0-9@$]|[0-9@$][A-Za-z]|[A-Za-z0-9@$]!!?[A-Za-z0-9@$]")
_TWINS_OR_CAPITAL_I = _HINTS.Add("[^A-Za-z][aceopxykABCEHKMOPTXY]{4,}[^A-Za-z]|[a-z]I")
_RUNS = (rf"\x{code:02x}{{5}}" for code in range(128) if not chr(code).isdigit())
_CONTROL_OR_LONG_RUN = _HINTS.Add(rf"(?i)[^\t-\r -~]|{'|'.join(_RUNS)}")
_HINTS.Compile()
_BEYOND_RUSSIAN = re.compile("[^\0-\x7fа-я«»—–“”]")
_ALPHABETIC = re.compile("[0-9a-z@$\u0100-\u1fff]")


def disguises_in_ascii(source: str) -> Disguises | None:
    """A short way to `possible_disguises`; `None` unless folding would only lower the case."""
    if not source.isascii():
        return None
    if not (hints := _hints_in(source)):
        return _NONE
    if _CONTROL_OR_LONG_RUN in hints:
        return None
    lookalikes = _STAND_INS in hints or _TWINS_OR_CAPITAL_I in hints
    return Disguises(_LONE_LETTERS in hints, _BROKEN in hints, lookalikes)


def possible_disguises(typed: MappedText) -> Disguises:
    """Tell which disguises a folded text may hold."""
    text, source = typed.text, typed.source
    is_ascii = text.isascii() and source.isascii()
    if not is_ascii and _BEYOND_RUSSIAN.search(text):
        possible = bool(_ALPHABETIC.search(text))
        return Disguises(possible, possible, possible)
    hints = _hints_in(text)
    lookalikes = not is_ascii or _STAND_INS in hints or _TWINS_OR_CAPITAL_I in _hints_in(source)
    return Disguises(_LONE_LETTERS in hints, _BROKEN in hints, lookalikes)


def _hints_in(text: str) -> Collection[int]:
    return _HINTS.Match(f" {text} ".encode()) or ()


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
_COUNTED_WORD = lazy_pattern(
    rf"[{HAN}](?:[{_HIDDEN}]+(?=[{HAN}]))?"
    rf"|(?:[^\W\d_{HAN}]|[{_FONTS}])"
    rf"(?:[^\W\d_{HAN}]|[{_FONTS}{_HIDDEN}{_SELECTORS}\xad\u0300-\u036f])*"
)
# A soft hyphen is honest between syllables, and so counts only between single letters.
_HIDDEN_INSIDE = lazy_pattern(
    f"{_SPACED}(?<![🅰🅱🅾🅿Ⓜℹ™])"  # These are emoji too.
    f"(?:[{_HIDDEN}{_SELECTORS}]+|(?:\xad{_SPACED}){{2}}\xad){_SPACED}|[{HAN}][{_HIDDEN}]"
)
_FANCY = re.compile(f"[{_FONTS}]{{3}}")
_FORMULA = re.compile("[\U0001d434-\U0001d467ℎ\U0001d6e2-\U0001d71b]{3}")
_OPERATOR = re.compile("[=<>^(²³\u2200-\u22ff]")
_FULL_WIDTH = re.compile("[Ａ-Ｚａ-ｚ]")
_UNSPACED = lazy_pattern(f"[{UNSPACED}]")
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
    words = _COUNTED_WORD().findall(text)
    in_maths, in_cjk = bool(_OPERATOR.search(text)), bool(_UNSPACED().search(text))
    found = [
        (bool(_HIDDEN_INSIDE().search(word)), _is_mixed(word), _is_fancy(word, in_maths, in_cjk))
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
