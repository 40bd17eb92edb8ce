"""One word or phrase of a list, and the test of whether a piece of text spells it."""

import re
import unicodedata
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from modbot.text.characters import continues_word
from modbot.text.lookalikes import I_OR_L
from modbot.text.mapped_text import MappedText, TextSpan
from modbot.text.normalise import LONGEST_RUN, as_typed

_WILDCARD = re.compile(r"(\*?)([^*]{3,})(\*?)")
_PLAIN = re.compile(r"(?!.*(.)\1\1\1\1)[a-z0-9а-я]+(?:[ '][a-z0-9а-я]+)*")
_BETWEEN_WORDS = "[\\s*_~|`\u2800-]{1,16}"
# Doubling these seldom makes another word, unlike "as" and "ass" or "god" and "good".
_SELDOM_DOUBLED = "hjkquwxyуя"
_NUMBER_GOES_ON = re.compile(r"\d[.,]\d")
_NEGATION = re.compile(r"n't\b")


class ListEntry(NamedTuple):
    """A listed word. A `*` at either end lets the word go on there."""

    listed: str
    spelling: str
    starts_word: bool
    ends_word: bool
    spelt_out: bool = False
    """This is a phrase without its spaces, and counts only if typed l i k e t h i s."""

    def locate(self, mapped: MappedText, start: int, end: int) -> TextSpan | None:
        """Return the span of the source that spells this entry, within a span of `mapped`."""
        text = mapped.text
        if text[start:end] != self.spelling:
            found = _pattern(self.spelling).search(text, start, end)
            if not found:
                return None
            start, end = found.span()
        if self.starts_word and start and _joined(text, start, text[start - 1], start - 2):
            return None
        if self.ends_word and end < len(text) and _joined(text, end, text[end], end - 1):
            return None
        start, end = mapped.origin(start, end)
        if self.spelt_out and end - start < 2 * len(self.spelling) - 1:
            return None
        # The accents on a listed word matter: in Vietnamese they are all that tells it from others.
        wanted = None if self.listed.isascii() else _accented(self.listed)
        if wanted and not wanted <= _accented(mapped.source[start : end + 2]):
            return None
        return start, end


def parse_entry(listed: str) -> ListEntry | None:
    """Read a line of a list; `None` if it holds nothing visible."""
    if _PLAIN.fullmatch(listed):
        return ListEntry(listed, listed, True, True)
    listed = listed.strip()
    wildcard = _WILDCARD.fullmatch(listed)
    before, word, after = wildcard.groups() if wildcard else ("", listed, "")
    spelling = " ".join(as_typed(word).text.split())
    if not spelling:
        return None
    starts, ends = continues_word(spelling[0]), continues_word(spelling[-1])
    return ListEntry(listed, spelling, starts and not before, ends and not after)


def without_spaces(phrase: ListEntry) -> ListEntry:
    """Return the `spelt_out` form of a phrase."""
    listed, spelling, starts_word, ends_word, _ = phrase
    return ListEntry(listed, spelling.replace(" ", ""), starts_word, ends_word, True)


def _joined(text: str, edge: int, outside: str, number_at: int) -> bool:
    if outside in ".,":
        return number_at >= 0 and bool(_NUMBER_GOES_ON.match(text, number_at))
    return continues_word(outside) or bool(outside == "'" and _NEGATION.match(text, edge - 1))


def _accented(text: str) -> set[str]:
    letters = unicodedata.normalize("NFC", text.lower())
    return {c for c in letters if "à" <= c <= "ɏ" or "Ḁ" <= c <= "ỿ"} - {"ı"}


@lru_cache(maxsize=4096)
def _pattern(spelling: str) -> re.Pattern[str]:
    parts = []
    for char, run in groupby(spelling):
        count = len(list(run))
        one = f"[{char}{I_OR_L}]" if char in "il" else re.escape(char)
        if char == " ":
            parts.append(_BETWEEN_WORDS)
        elif char.isalpha():
            stretched = max(count, 2 if char in _SELDOM_DOUBLED else 3)
            parts.append(f"(?:{one}{{{stretched},{2 * LONGEST_RUN}}}|{one}{{{count}}})")
        else:
            parts.append(one * count)
    return re.compile("".join(parts))
