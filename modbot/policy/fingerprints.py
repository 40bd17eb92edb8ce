"""Fingerprints: a text reduced to keyed hashes, so that its near copies can be found."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from hashlib import blake2s
from itertools import pairwise

from modbot.text.characters import UNSPACED
from modbot.text.lazy_pattern import lazy_pattern
from modbot.text.links import find_links
from modbot.text.normalise import Normalised
from modbot.text.spans import SpanSet
from modbot.values.feedback import Fingerprint

MIN_SIMILARITY = 0.7
"""The share of features that near copies have: a word added to three, or one changed in ten."""

_WORD = lazy_pattern(rf"[{UNSPACED}\U0001f300-\U0001faff]|[^\W_{UNSPACED}]+")
_POINTER = re.compile(r"@\w+|(?<![a-z])[a-z]*+[\d_]\w*", re.ASCII)
_UNSPACED = lazy_pattern(f"[{UNSPACED}]")
DISTINCTIVE_LETTERS = 24


class HashedText:
    """One text's words, with their hashes."""

    def __init__(self, text: str, key: bytes) -> None:
        self._key = key
        links = [(link.start, link.end) for link in find_links(text)]
        urls = [text[start:end].casefold() for start, end in links]
        prose = Normalised(SpanSet(links).blank(text) if links else text)
        self.words = [*_WORD().findall(prose.plain.text), *urls] or [text.strip()]
        # The second "you" differs from the first, so that repeating a word counts as adding one.
        seen: Counter[str] = Counter()
        self._hashes = []
        for word in self.words:
            seen[word] += 1
            self._hashes.append(self._hash(f"{word} {seen[word]}"))
        pairs = (self._hash(f"{first}\n{second}") for first, second in pairwise(self.words))
        self.fingerprint = Fingerprint(
            features=frozenset([*self._hashes, *pairs]),
            pointers=self._hash(" ".join(sorted({*urls, *_POINTER.findall(prose.typed.text)}))),
            distinctive=letters_in(self.words) >= DISTINCTIVE_LETTERS,
        )

    def resembles(self, other: Fingerprint) -> bool:
        own = self.fingerprint.features
        return len(own & other.features) >= MIN_SIMILARITY * len(own | other.features)

    def words_not_in(self, other: Fingerprint) -> list[str]:
        """The words that the other text lacks."""
        pairs = zip(self.words, self._hashes, strict=True)
        return [word for word, hashed in pairs if hashed not in other.features]

    def _hash(self, text: str) -> int:
        data = text.encode(errors="replace")
        return int.from_bytes(blake2s(data, digest_size=4, key=self._key).digest())


def index_size(features: int) -> int:
    """How many of a text's first features, in any fixed order, include one of each near copy's."""
    return features - math.floor(MIN_SIMILARITY * features) + 1


def letters_in(words: Iterable[str]) -> int:
    """A Chinese character says as much as three letters, and counts so."""
    letters = "".join(words)
    return len(letters) + 2 * len(_UNSPACED().findall(letters))


def words_in(text: str) -> list[str]:
    return _WORD().findall(Normalised(text).plain.text)


def sentence_of(words: list[str]) -> str:
    return "".join(word if _UNSPACED().match(word) else f" {word} " for word in words).strip()
