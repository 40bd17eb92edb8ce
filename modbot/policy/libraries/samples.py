"""A library's samples: whole messages, whose near copies it finds."""

import functools
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from importlib.resources import files
from itertools import chain
from typing import NamedTuple

from modbot.policy.fingerprints import (
    DISTINCTIVE_LETTERS,
    MIN_SIMILARITY,
    HashedText,
    index_size,
    letters_in,
    words_in,
)

_FEWEST_LETTERS = 12  # Beside small talk. Anybody might write a text with fewer.
_QUOTED = 60


class SampleMatch(NamedTuple):
    """The sample that a text is a near copy of."""

    opening: str
    is_certain: bool
    """False where the two are so short that they may be alike by chance."""


class SampleIndex:
    """Samples by their rarest features, so that a text is compared with very few of them."""

    def __init__(self, samples: Iterable[str]) -> None:
        self.left_out: list[str] = []
        """The openings of those that ordinary chat could match."""
        self._samples: list[tuple[Sequence[int], SampleMatch]] = []
        for sample in dict.fromkeys(samples):
            hashed, line = HashedText(sample, b""), " ".join(sample.split())
            opening = line if len(line) <= _QUOTED else f"{line[:_QUOTED]}…"
            if (letters := _telling_letters(hashed)) < _FEWEST_LETTERS:
                self.left_out.append(opening)
            else:
                match = SampleMatch(opening, letters >= DISTINCTIVE_LETTERS)
                self._samples.append((array("I", hashed.fingerprint.features), match))
        counts = Counter(chain.from_iterable(features for features, _ in self._samples))
        self._shared = {feature: count for feature, count in counts.items() if count > 1}
        self._index: dict[int, list[int]] = {}
        for number, (features, _) in enumerate(self._samples):
            for feature in self._rarest(features):
                self._index.setdefault(feature, []).append(number)

    def __bool__(self) -> bool:
        return bool(self._samples)

    def find(self, text: str) -> SampleMatch | None:
        hashed = HashedText(text, b"")
        # A sample of a greeting and a link is much like the greeting alone.
        if (letters := _telling_letters(hashed)) < _FEWEST_LETTERS:
            return None
        own, doubtful = hashed.fingerprint.features, None
        for number in sorted({n for key in self._rarest(own) for n in self._index.get(key, ())}):
            features, match = self._samples[number]
            shared = len(own.intersection(features))
            if shared >= MIN_SIMILARITY * (len(own) + len(features) - shared):
                if match.is_certain and letters >= DISTINCTIVE_LETTERS:
                    return match
                doubtful = match._replace(is_certain=False)
        return doubtful

    def _rarest(self, features: Iterable[int]) -> list[int]:
        ordered = sorted(features, key=lambda feature: (self._shared.get(feature, 0), feature))
        return ordered[: index_size(len(ordered))]


def _telling_letters(text: HashedText) -> int:
    """Each word counts once, so that "ha ha ha" does not add up."""
    return letters_in(set(text.words) - _everyday_words())


@functools.cache
def _everyday_words() -> frozenset[str]:
    lines = (files("modbot_policies") / "everyday-words.txt").read_text("utf-8").splitlines()
    listed = (word for line in lines if not line.startswith("#") for word in line.split())
    return frozenset(chain.from_iterable(map(words_in, listed)))
