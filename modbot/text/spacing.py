"""Words that are pulled apart by spaces, signs or markdown."""

import re
from collections.abc import Iterator

from modbot.text.characters import BLANK, HAN, LETTER
from modbot.text.lazy_pattern import lazy_pattern
from modbot.text.mapped_text import Edit

_PICTURES = f"·•\u2190-\u2bff\U0001f300-\U0001faff{BLANK}"
_ALONE = rf"(?:{LETTER}|[@$!])(?!{LETTER}|'\w)"
_GAP = rf"[\s.,*_~|`/\\+=^:{_PICTURES}-]"
_SPELT_OUT = lazy_pattern(rf"(?<!{LETTER})(?<!\w'){_ALONE}(?:{_GAP}{{1,5}}{_ALONE}){{2,}}")
_GAPS = re.compile(f"{_GAP}+")
_ONE_LETTER_WORDS = "aiuяаиувско"
_MARK = re.compile(r"\*|`|\|\||~~|__")
_MARKDOWN = lazy_pattern(rf"(?<={LETTER})(?:{_MARK.pattern}){{1,6}}(?={LETTER})")
_BROKEN = lazy_pattern(rf"(?<!{LETTER}){LETTER}+(?:[.*_~|`\\{_PICTURES}-]{{1,6}}{LETTER}+)+")
# The same for ASCII, where it is several times faster.
_BROKEN_ASCII = re.compile(r"(?<![a-z0-9])[a-z0-9]++(?:[.*_~|`\\-]{1,6}[a-z0-9]+)+")
_HAN_GAP = lazy_pattern(rf"(?<=[{HAN}])[ .*_~|`/\\+=^#@&{_PICTURES}-]{{1,4}}(?=[{HAN}])")
_TWO_HAN = lazy_pattern(f"[{HAN}]{{2}}")
_LETTER_TILES = re.compile("[🇦-🇿](?: ?[🇦-🇿]){2,}")


def read_tiles(text: str) -> Iterator[Edit]:
    """Read a row of regional indicators as letters. Two are only a flag."""
    for row in _LETTER_TILES.finditer(text):
        yield *row.span(), "".join(c if c == " " else chr(ord(c) - ord("🇦") + 97) for c in row[0])


def join_letters(text: str, *, likely: bool) -> Iterator[Edit]:
    """Close up `s p a m` and `s.p.a.m`. Whole words are never joined: "the pen is" stays."""
    for row in _SPELT_OUT().finditer(text):
        if not any(map(str.isalpha, row[0])):
            continue
        gaps = list(_GAPS.finditer(text, *row.span()))
        usual = min((gap[0] for gap in gaps), key=lambda gap: (len(gap), gap.isspace()))
        if row[0][-1] == "!":
            gaps.pop()
        if not likely and row[0][0] in _ONE_LETTER_WORDS:
            del gaps[0]
        for gap in gaps:
            between_words = gap[0] != usual and " " in gap[0]
            if not between_words:
                yield *gap.span(), ""


def join_pieces(text: str, *, likely: bool) -> Iterator[Edit]:
    """Close up `sp**am**` and, as the less likely variant, `sp-am` and `s.pa.m`."""
    if likely:
        if _MARK.search(text):
            yield from ((*found.span(), "") for found in _MARKDOWN().finditer(text))
        return
    for word in (_BROKEN_ASCII if text.isascii() else _BROKEN()).finditer(text):
        gaps = list(_GAPS.finditer(text, *word.span()))
        # One dot is a file name or a missing space; digits around signs are numbers.
        if (len(gaps) == 1 and "." in gaps[0][0]) or any(
            text[gap.start() - 1].isdigit() and text[gap.end()].isdigit() for gap in gaps
        ):
            continue
        yield from ((*gap.span(), "") for gap in gaps)


def join_han(text: str) -> Iterator[Edit]:
    """Close up `广*告` and `广 告`. A space between longer pieces is a pause, and stays."""
    for gap in _HAN_GAP().finditer(text):
        start, end = gap.span()
        pause = start >= 2 and _TWO_HAN().match(text, start - 2) and _TWO_HAN().match(text, end)
        if not (pause and gap[0].strip(" .~") == "" and gap[0] != "."):
            yield start, end, ""
