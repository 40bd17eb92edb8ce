"""The statistical model: one logistic regression for each label, over hashed terms."""

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from importlib import resources
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from modbot.providers.local.score_curve import LIKELY, ScoreCurve, below_certain
from modbot.providers.local.terms import SCRIPTS, Terms, row_of, rows_of, spelling_rows

KINDS = {
    "Abuse": ("Insult", "Hate", "Threat"),
    "Porn": ("Solicitation", "Mention"),
    "Ad": ("Scam", "Contact", "Promotion"),
}
LABELS = tuple(KINDS)
KIND_ROWS = 1 << 16
WEIGHTS_FILE = "local-model.npz"

_COLUMNS = [(label, kind) for label, kinds in KINDS.items() for kind in kinds]
_MOST_TERMS = 4
# Each passage is one more chance of a false alarm, so a long text needs a higher margin.
_PER_PASSAGE = 0.5
_MOST_PASSAGES = 30

Floats = NDArray[np.float32]


class Weights(NamedTuple):
    """The fitted arrays of the model, as its file holds them."""

    labels: Floats | NDArray[np.int8]
    """A row for each hash, a column for each label."""
    kinds: Floats
    """The same for each sub-label, in fewer rows."""
    curves: Floats
    """For each script and label: the fields of a `ScoreCurve`."""
    steps: Sequence[float] = (1, 1, 1)
    """What a 1 weighs in each column of `labels`. As bytes, they take less memory."""


class Model:
    """The fitted model, which scores passages and says which terms made the score."""

    def __init__(self, weights: Weights) -> None:
        self._labels = weights.labels
        self._steps = weights.steps
        self._kinds = weights.kinds
        self._curves = {
            script: [ScoreCurve(*curve) for curve in curves]
            for script, curves in zip(SCRIPTS, weights.curves.tolist(), strict=True)
        }
        self._weigh_word = lru_cache(maxsize=1 << 14)(self._word_weights)

    def margins(self, passages: Sequence[Terms]) -> list[float]:
        """Return each label's margin (its raw score) in the passage where it is highest."""
        if len(passages) == 1:
            return self._margins(passages[0])
        discount = _PER_PASSAGE * math.log(min(len(passages), _MOST_PASSAGES))
        return [max(each) - discount for each in zip(*map(self._margins, passages), strict=True)]

    def scores(self, passages: Sequence[Terms], script: str, *, doubt: bool = False) -> list[int]:
        """Return each label's score. Only a scam reaches 85, and nothing does with `doubt`."""
        scores = [*map(ScoreCurve.score, self._curves[script], self.margins(passages))]
        for column, score in enumerate(scores):
            if score > LIKELY and (
                doubt or LABELS[column] != "Ad" or self.kind(passages, "Ad") != "Scam"
            ):
                scores[column] = below_certain(score)
        return [*map(int, scores)]

    def kind(self, passages: Sequence[Terms], label: str) -> str:
        """Return the likeliest sub-label."""
        terms = self._worst(passages, LABELS.index(label))
        rows = [row % KIND_ROWS for row in rows_of([*terms.words, *terms.phrases])]
        votes = self._kinds[rows].sum(axis=0)
        return max(KINDS[label], key=lambda kind: votes[_COLUMNS.index((label, kind))])

    def strongest_terms(self, passages: Sequence[Terms], label: str) -> list[str]:
        """Return the terms that weigh most towards a label."""
        column = LABELS.index(label)
        terms = self._worst(passages, column)
        weights = {word: self._weigh_word(word)[column] for word in terms.words}
        weights |= {phrase: float(self._labels[row_of(phrase), column]) for phrase in terms.phrases}
        strongest = sorted(weights, key=weights.__getitem__, reverse=True)[:_MOST_TERMS]
        return [term for term in strongest if weights[term] > max(weights.values()) / 4]

    def _worst(self, passages: Sequence[Terms], column: int) -> Terms:
        return max(passages, key=lambda terms: self._margins(terms)[column])

    def _margins(self, terms: Terms) -> list[float]:
        abuse, porn, ad = self._total(rows_of(terms.phrases))
        for to_abuse, to_porn, to_ad in map(self._weigh_word, terms.words):
            abuse += to_abuse
            porn += to_porn
            ad += to_ad
        scales, steps = terms.scales, self._steps
        return [
            abuse * scales[0] * steps[0],
            porn * scales[1] * steps[1],
            ad * scales[2] * steps[2],
        ]

    def _word_weights(self, word: str) -> tuple[float, ...]:
        weights = self._labels[row_of(word)].tolist()
        if rows := spelling_rows(word):
            share = len(rows) ** -0.5
            weights = [a + b * share for a, b in zip(weights, self._total(rows), strict=True)]
        return tuple(weights)

    def _total(self, rows: list[int]) -> list[float]:
        totals: list[float] = np.add.reduce(self._labels.take(rows, 0)).tolist()
        return totals


@cache
def built_in_model() -> Model:
    """Return the model that ships with modbot. Its weights are stored as bytes and a step."""
    path = resources.files("modbot_policies") / WEIGHTS_FILE
    with path.open("rb") as file, np.load(file, allow_pickle=False) as stored:
        kinds, steps = stored["kinds"] * stored["kinds_step"], stored["labels_step"].tolist()
        return Model(Weights(stored["labels"], kinds, stored["curves"], steps))
