"""The terms that the model weighs, cut from a normalised text for fitting and judging alike."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import pairwise, repeat
from operator import itemgetter
from typing import Any, NamedTuple
from zlib import crc32

from modbot.text.characters import HAN, UNSPACED
from modbot.text.lazy_pattern import lazy_pattern

ROWS = 1 << 20
LONGEST_WORD = 24
SCRIPTS = ("latin", "han", "cyrillic")

_TOKEN = lazy_pattern(
    rf"[^\W\d_{UNSPACED}]+|\d+|[{UNSPACED}?$%+€£₽¥\u2600-\u27bf\U0001f300-\U0001faff]"
)
_SIGNS = "?$%+"
_NO_TOKEN = bytes(c for c in range(128) if not re.match(f"[a-z0-9{_SIGNS}]", chr(c)))
_ASCII_TOKENS = bytes.maketrans(b"123456789" + _NO_TOKEN, b"0" * 9 + b" " * len(_NO_TOKEN))
_DIGITS = bytes.maketrans(b"123456789", b"0" * 9)
_MASKED_DIGITS = re.compile(r"(?<![a-z])x+(?![a-z])")  # Chinese writes "xx元" for any sum.
_SENTENCE_END = re.compile(r"(?<=[.!?])\s+|(?<=[\n。])")
_HAN = lazy_pattern(f"[{HAN}]")
_CYRILLIC = re.compile("[а-я]")
_RUN_SEED = crc32(b"#")  # Keeps the run "cat" apart from the word.
_READ_WHOLE = 24
_LONGEST_PASSAGE = 80


class Terms(NamedTuple):
    """The distinct terms of a passage. Saying a thing twice does not make it weigh more."""

    words: Collection[str]
    phrases: Collection[str]
    """Neighbouring words, and the signals, whose names start with `§`."""

    @property
    def scales(self) -> tuple[float, float, float]:
        """For each label, the factor that keeps many faint terms from outweighing a plain one."""
        size = len(self.words) + 2
        # One word can be an insult, but it takes several to advertise.
        return size**-0.4, size**-0.4, 0.78 * size**-0.3


def script_of(text: str) -> str:
    """Name the writing system, which decides the thresholds."""
    if text.isascii():
        return "latin"
    han, cyrillic = len(_HAN().findall(text)), len(_CYRILLIC.findall(text))
    if 12 * han + 4 * cyrillic < len(text):
        return "latin"
    return "han" if 3 * han > cyrillic else "cyrillic"


def tokens_of(text: str) -> list[str]:
    """Return the words, Chinese characters and emoji, with every digit as 0."""
    if text.isascii():  # Splitting is twice as fast as a pattern.
        plain = text.encode().translate(_ASCII_TOKENS, b"'").decode()
        for sign in _SIGNS:
            if sign in plain:
                plain = plain.replace(sign, f" {sign} ")
        return plain.replace("0", "\t0\t").replace("\t\t", "").split()
    plain = text.encode().translate(_DIGITS, b"'").decode()
    if "x" in plain and _HAN().search(plain):
        plain = _MASKED_DIGITS.sub(lambda run: "0" * len(run[0]), plain)
    return _TOKEN().findall(plain)


def terms_of(tokens: Sequence[str], signals: Sequence[str] = ()) -> Terms:
    """Pair up neighbours. Chinese words are two or three tokens, so it gets triples too."""
    phrases: Iterable[str] = map(" ".join, pairwise(tokens))
    if not "".join(tokens).isascii():
        pairs = [*phrases]
        triples = zip(pairs, tokens[2:], strict=False)
        phrases = pairs + [f"{pair} {last}" for pair, last in triples if len(pair) + len(last) == 4]
    distinct = dict.fromkeys(phrases)
    return Terms(dict.fromkeys(tokens), [*distinct, *signals] if signals else distinct)


def passages_of(text: str, signals: Sequence[str]) -> list[Terms]:
    """Return a text's terms; for a long one, those of each stretch and of each sentence."""
    tokens = tokens_of(text)
    if len(tokens) <= _READ_WHOLE:
        return [terms_of(tokens, signals)]
    # A signal has no place in the text, so it counts only where one stretch is all of it.
    signals = signals if len(tokens) <= 2 * _LONGEST_PASSAGE else ()
    passages = [terms_of(part, signals) for part in _stretches(tokens)]
    if len(sentences := _SENTENCE_END.split(text)) > 1:
        distinct = map(tokens_of, dict.fromkeys(sentences))
        passages += [terms_of(part) for each in distinct for part in _stretches(each)]
    return passages


def row_of(term: str) -> int:
    """Return a term's row of weights. Only hashes are kept, so the model holds nobody's words."""
    return crc32(term.encode()) % ROWS


def hashes_of(terms: Iterable[str]) -> Iterator[int]:
    """Return each term's hash, whose remainder by `ROWS` is its row."""
    return map(crc32, map(str.encode, terms))


def spelling_hashes(word: str) -> list[int]:
    """Return the hashes of a word's runs of letters, which carry over to typos and inflections."""
    if len(word) < 3 or word[0] == "0":
        return []
    marked = f"<{word[:LONGEST_WORD]}>"
    cut = _cutter(len(marked))
    runs = cut(marked.encode()) if marked.isascii() else map(str.encode, cut(marked))
    return [*map(crc32, runs, repeat(_RUN_SEED))]


@cache
def _cutter(length: int) -> Callable[[Any], tuple[Any, ...]]:
    """Return a function that cuts a text of this length into its runs of three to five."""
    return itemgetter(*(slice(at, at + n) for n in (3, 4, 5) for at in range(length - n + 1)))


def _stretches(tokens: list[str]) -> Iterator[list[str]]:
    count = -(-len(tokens) // _LONGEST_PASSAGE)
    for n in range(count):
        yield tokens[n * len(tokens) // count : (n + 1) * len(tokens) // count]
