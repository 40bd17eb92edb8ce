"""The statistical model: one logistic regression for each label, over hashed terms."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from importlib import resources
from struct import Struct

from modbot.providers.local.score_curve import LIKELY, ScoreCurve, below_certain
from modbot.providers.local.terms import (
    LONGEST_WORD,
    ROWS,
    SCRIPTS,
    Terms,
    hashes_of,
    spelling_hashes,
)
from modbot.providers.local.weights import WEIGHTS_FILE, Weights, read_weights

KINDS = {
    "Abuse": ("Insult", "Hate", "Threat"),
    "Porn": ("Solicitation", "Mention"),
    "Ad": ("Scam", "Contact", "Promotion"),
}
LABELS = tuple(KINDS)
KIND_ROWS = 1 << 16

_COLUMNS = [(label, kind) for label, kinds in KINDS.items() for kind in kinds]
_MOST_TERMS = 4
# Each passage is one more chance of a false alarm, so a long text needs a higher margin.
_PER_PASSAGE = 0.5
_MOST_PASSAGES = 30
_MOST_CACHED = 43_000  # A dict doubles its table soon after this.
_PACKED = Struct("3d")


class _WordCache(dict[str, bytes]):
    """Each word's packed weights. It is emptied when full: an LRU order is slow to keep."""

    def __init__(self, weigh: Callable[[str], bytes]) -> None:
        self._weigh = weigh

    def __missing__(self, word: str) -> bytes:
        weights = self._weigh(word)
        if len(word) <= LONGEST_WORD:
            if len(self) >= _MOST_CACHED:
                self.clear()
            self[word] = weights
        return weights


class Model:
    """The fitted model, which scores passages and says which terms made the score."""

    def __init__(self, weights: Weights) -> None:
        self._cells, self._steps = weights.labels
        self._kinds = weights.kinds
        self._curves = {
            script: [ScoreCurve(*curve) for curve in curves]
            for script, curves in zip(SCRIPTS, weights.curves, strict=True)
        }
        self._weigh_word = _WordCache(self._word_weights).__getitem__

    def margins(self, passages: Sequence[Terms]) -> list[float]:
        """Return each label's margin (its raw score) in the passage where it is highest."""
        if len(passages) == 1:
            return self._margins(passages[0])
        discount = _PER_PASSAGE * math.log(min(len(passages), _MOST_PASSAGES))
        return [max(each) - discount for each in zip(*map(self._margins, passages), strict=True)]

    def scores(self, passages: Sequence[Terms], script: str, *, doubt: bool = False) -> list[int]:
        """Return each label's score. Only a scam reaches 85, and nothing does with `doubt`."""
        scores = [*map(ScoreCurve.score, self._curves[script], self.margins(passages))]
        if max(scores) > LIKELY:
            for column, (label, score) in enumerate(zip(LABELS, scores, strict=True)):
                if score > LIKELY and (
                    doubt or label != "Ad" or self.kind(passages, "Ad") != "Scam"
                ):
                    scores[column] = below_certain(score)
        return [*map(int, scores)]

    def kind(self, passages: Sequence[Terms], label: str) -> str:
        """Return the likeliest sub-label."""
        terms = self._worst(passages, LABELS.index(label))
        rows = [code % KIND_ROWS for code in hashes_of([*terms.words, *terms.phrases])]
        cells, steps = self._kinds

        def votes(kind: str) -> float:
            column = _COLUMNS.index((label, kind))
            return steps[column] * sum(cells[row * len(steps) + column] for row in rows)

        return max(KINDS[label], key=votes)

    def strongest_terms(self, passages: Sequence[Terms], label: str) -> list[str]:
        """Return the terms that weigh most towards a label."""
        column = LABELS.index(label)
        terms = self._worst(passages, column)
        weights = {word: _PACKED.unpack(self._weigh_word(word))[column] for word in terms.words}
        weights |= {phrase: self._total(hashes_of([phrase]))[column] for phrase in terms.phrases}
        strongest = sorted(weights, key=weights.__getitem__, reverse=True)[:_MOST_TERMS]
        return [term for term in strongest if weights[term] > max(weights.values()) / 4]

    def _worst(self, passages: Sequence[Terms], column: int) -> Terms:
        if len(passages) == 1:
            return passages[0]
        return max(passages, key=lambda terms: self._margins(terms)[column])

    def _margins(self, terms: Terms) -> list[float]:
        abuse, porn, ad = self._total(hashes_of(terms.phrases))
        for to_abuse, to_porn, to_ad in map(_PACKED.unpack, map(self._weigh_word, terms.words)):
            abuse += to_abuse
            porn += to_porn
            ad += to_ad
        scales, steps = terms.scales, self._steps
        return [
            abuse * scales[0] * steps[0],
            porn * scales[1] * steps[1],
            ad * scales[2] * steps[2],
        ]

    def _word_weights(self, word: str) -> bytes:
        abuse, porn, ad = self._total(hashes_of([word]))
        if not (runs := spelling_hashes(word)):
            return _PACKED.pack(abuse, porn, ad)
        share = len(runs) ** -0.5
        to_abuse, to_porn, to_ad = self._total(runs)
        return _PACKED.pack(abuse + to_abuse * share, porn + to_porn * share, ad + to_ad * share)

    def _total(self, hashes: Iterable[int]) -> tuple[float, float, float]:
        cells = self._cells
        abuse: float = 0
        porn: float = 0
        ad: float = 0
        for code in hashes:
            first = code % ROWS * 3
            abuse += cells[first]
            porn += cells[first + 1]
            ad += cells[first + 2]
        return abuse, porn, ad


@cache
def built_in_model() -> Model:
    """Return the model that ships with modbot."""
    with (resources.files("modbot_policies") / WEIGHTS_FILE).open("rb") as file:
        return Model(read_weights(file))
