"""Detection of the encoding in which a file was saved."""

import codecs
import re
from collections.abc import Callable, Iterable

# UTF-32 first: its little-endian mark begins with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_PUNCTUATION = "\u00a0«»–—‘’‚“”„…•·€£¥§©®™°±×№¡¿"
_FOREIGN = re.compile(rf"[A-Za-z]*(?:[^\x00-\x7f{_PUNCTUATION}][A-Za-z]*)+")
_RUSSIAN = re.compile(r"[А-ЯЁІЇЄҐ]?[а-яёіїєґ]+|[А-ЯЁІЇЄҐ]+")
_WESTERN = re.compile(r"(?:[A-Za-z]|[À-ÿŠšŽžŒœºª](?![^\x00-\x7f]{2}))+")


def marked_encoding(start: bytes) -> str | None:
    """Return the encoding that a byte order mark declares, or UTF-16 if zero bytes show it."""
    if declared := next(
        (name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None
    ):
        return declared
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 20 and min(even, odd) <= max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def legacy_encodings(lines: Iterable[bytes]) -> list[str]:
    """Those of GBK, cp1251 and cp1252 in which the lines read as words. One is a clear answer.

    General detectors guess badly on a few words, and a word list or a config holds no more.
    """
    sample = b"\n".join(lines)
    shares = {name: _share(sample, name, scorer) for name, scorer in _WORD_SCORERS.items()}
    leads = re.findall(rb"([\x80-\xff]).", sample, re.DOTALL)
    # Korean is good GBK too, but never reaches the later rows, where two in five characters lie.
    if len(leads) >= 5 and min(leads) >= b"\xb0" and max(leads) <= b"\xc8":
        shares["cp949"] = shares["gb18030"]
    best = max(shares.values())
    return [name for name, share in shares.items() if best >= 0.8 and share > best - 0.25]


def _share(sample: bytes, encoding: str, score_word: Callable[[str], float]) -> float:
    try:
        words = _FOREIGN.findall(sample.decode(encoding))
    except UnicodeDecodeError:
        return 0
    if not words:  # Only punctuation, which both Windows code pages spell alike.
        return float(encoding == "cp1252")
    return sum(map(score_word, words)) / len(words)


def _as_chinese(word: str) -> float:
    """The share of everyday characters and punctuation: rows 1 to 3 and 16 to 55 of GB 2312."""
    codes = [char.encode("gb18030") for char in word if not char.isascii()]
    common = (a in (0xA1, 0xA3) or 0xB0 <= a <= 0xD7 for a, b, *_ in codes if b >= 0xA1)
    return sum(common) / len(codes)


def _as_western(word: str) -> float:
    has_plain_letters = any(char.isascii() for char in word) or word.lower() in "àèé"
    return float(has_plain_letters and bool(_WESTERN.fullmatch(word)))


_WORD_SCORERS: dict[str, Callable[[str], float]] = {
    "gb18030": _as_chinese,
    "cp1251": lambda word: float(bool(_RUSSIAN.fullmatch(word))),
    "cp1252": _as_western,
}
