"""Measures of how a text is written: its capitals, its emoji and its writing systems."""

import functools
import re
import unicodedata
from collections import Counter
from collections.abc import Collection
from typing import Literal, get_args

Script = Literal[
    "Latin", "Cyrillic", "Greek", "Armenian", "Georgian", "Arabic", "Hebrew", "Ethiopic",
    "Han", "Hiragana", "Katakana", "Hangul", "Thai", "Lao", "Khmer", "Myanmar", "Tibetan",
    "Devanagari", "Bengali", "Gujarati", "Gurmukhi", "Kannada", "Malayalam", "Sinhala", "Tamil",
    "Telugu",
]  # fmt: skip
SCRIPTS: tuple[str, ...] = get_args(Script)

_LETTERS_FOR_CAPITALS = 16
_LETTERS_FOR_SCRIPT = 4  # "ok" and "lol" belong to every language.
_WEIGHTS = {"Han": 3, "Hangul": 2, "Hiragana": 2, "Katakana": 2}  # In letters of an alphabet.

# Among the older symbols, the wide ones are drawn as emoji without being asked to.
_WIDE = "".join(
    c for c in map(chr, range(0x2300, 0x2B56)) if unicodedata.east_asian_width(c) == "W"
)
_PICTURE = rf"(?:[\U0001f300-\U0001faff\u2764{_WIDE}]\ufe0f?|\S\ufe0f)[\U0001f3fb-\U0001f3ff]?"
_EMOJI = re.compile(
    rf"<a?:\w+:\d+>|[\U0001f1e6-\U0001f1ff]{{2}}|{_PICTURE}(?:\u200d(?:{_PICTURE}|\S))*"
)


def capitals_in(text: str) -> int:
    """The percentage of the letters that are capitals; 0 in a text too short to be shouting."""
    letters = list(filter(str.isalpha, text))
    if len(letters) < _LETTERS_FOR_CAPITALS:
        return 0
    return 100 * sum(map(str.isupper, letters)) // len(letters)


def emoji_in(text: str) -> int:
    """As a reader counts: a flag or a family is one, and so is one of a Discord server's own."""
    return 0 if text.isascii() and "<" not in text else len(_EMOJI.findall(text))


def share_in(scripts: Collection[str], text: str) -> float | None:
    """The share of the text that is in these scripts; None if it has too few letters to say."""
    inside = total = 0
    for letter, count in Counter(filter(str.isalpha, text)).items():
        script = _script_of(letter)
        weight = count * _WEIGHTS.get(script, 1)
        total += weight
        inside += weight * (script in scripts)
    return inside / total if total >= _LETTERS_FOR_SCRIPT else None


@functools.lru_cache(maxsize=4096)
def _script_of(letter: str) -> str:
    """A letter's Unicode name begins with its script, once bold or wide forms are made plain."""
    name = unicodedata.name(unicodedata.normalize("NFKC", letter)[0], "")
    first = name.replace("-", " ").partition(" ")[0]
    return "Han" if first in ("CJK", "IDEOGRAPHIC") else first.title()
