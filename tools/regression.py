"""The training matrices, and the logistic regressions that fit the model's weights to them."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse
from sklearn.linear_model import LogisticRegression

from modbot.providers.local.features import Features
from modbot.providers.local.model import KIND_ROWS, KINDS, LABELS
from modbot.providers.local.terms import (
    ROWS,
    SCRIPTS,
    Terms,
    row_of,
    script_of,
    spelling_hashes,
    terms_of,
    tokens_of,
)
from tools.corpus import WRITTEN, Row

_STRENGTH = {"Abuse": 0.4, "Porn": 1.0, "Ad": 1.5}
_PHRASE = 0.6
# Signals mean the same in any source, so their weights may grow more freely than a word's.
# Links and handles are the exception: few clean sets have any.
_SIGNAL = 2
_THINNED_COPIES = 4
_KEPT_IN_COPY = 0.65
_LONGEST = 200
_MILD_SWEARING = re.compile(
    r"\b(?:damn\w*|dammit|crap\w*|hell|wtf|sucks?|piss\w*|freaking?|butt)\b"
)
_OFFERS = ("§word list: pitch", "§word list: recruiting", "§word list: offer")
_ROUTES = ("§link", "§known link", "§invite", "§handle", "§risky-link")


class Sample(NamedTuple):
    """A row, read as the provider would read it."""

    row: Row
    features: Features

    def terms(self, label: str) -> Terms:
        text, signals = self.features.model_text, self.features.signals
        if label == "Abuse":  # Links mark the clean sources, and say nothing about abuse.
            text, signals = self.features.abuse_text, [s for s in signals if s not in _ROUTES]
        return terms_of(tokens_of(text)[:_LONGEST], signals)

    def signed_weight(self, label: str) -> float:
        weight = self.row.signed_weights[LABELS.index(label)]
        if label == "Ad" and self.row.source == "ru-tg-group-ham":
            # Its members post real vacancies and offers, in the words of spam.
            return 0 if {*_OFFERS} & {*self.features.signals} else weight
        if label != "Abuse" or self.row.source == WRITTEN:
            return weight
        found = {v.sub_label for v in self.features.verdicts if v.label == "Abuse"}
        if found - {"Profanity"}:
            # Nobody labelled the ordinary sets, and they hold some real abuse.
            return 0 if weight < 0 and self.row.label in ("chat", "other", "ham") else weight
        if weight > 0 and (found or _MILD_SWEARING.search(self.features.model_text)):
            # These sources call mere swearing offensive.
            return 0 if self.row.source in ("paradetox", "davidson", "convabuse") else weight / 2
        return weight


class TrainingMatrix:
    """The rows' terms as a matrix."""

    def __init__(self, samples: Sequence[Sample], label: str) -> None:
        scripts = [SCRIPTS.index(script_of(sample.features.model_text)) for sample in samples]
        passages = [sample.terms(label) for sample in samples]
        terms, gains = _term_matrix(passages)
        # An intercept for each script, or its common letters would stand in for one.
        self._intercepts = sparse.csr_matrix(np.eye(len(SCRIPTS))[scripts] * 2)
        self._used = np.flatnonzero(terms.getnnz(axis=0) > 1)
        self._terms, self._gains = terms[:, self._used], gains[self._used]
        self._scales = np.array([each.scales for each in passages])
        signals = {signal for sample in samples for signal in sample.features.signals}
        self._is_signal = np.isin(self._used, [*map(row_of, signals - {*_ROUTES})])

    def fit(self, label: str, signed_weights: np.ndarray) -> np.ndarray:
        """Return a weight for each hash, learnt from the rows whose signed weight is not zero."""
        chosen = signed_weights != 0
        terms, signed_weights, gains = self._terms[chosen], signed_weights[chosen], self._gains
        if label == "Ad":
            gains = np.where(self._is_signal, _SIGNAL, gains * _contrasts(terms, signed_weights))
        scales = self._scales[chosen, LABELS.index(label)]
        terms.data *= gains[terms.indices] * np.repeat(scales, np.diff(terms.indptr))
        matrix = sparse.hstack([terms, self._intercepts[chosen]], format="csr")
        weights = np.zeros(ROWS, np.float32)
        if label == "Ad":
            matrix, signed_weights = _with_thinned_copies(matrix, signed_weights)
        learnt = _regress(matrix, signed_weights, _STRENGTH[label])
        weights[self._used] = learnt[: len(self._used)] * gains
        return weights


def fit_kinds(samples: Sequence[Sample]) -> np.ndarray:
    """Fit each sub-label against the others of its label."""
    columns = []
    for label, kinds in KINDS.items():
        known = [sample for sample in samples if sample.row.kind in kinds]
        terms = [sample.terms(label) for sample in known]
        rows = [[row_of(term) % KIND_ROWS for term in (*t.words, *t.phrases)] for t in terms]
        matrix = _matrix(rows, [t.scales[0] for t in terms], KIND_ROWS)
        weights = np.array([1 if sample.row.source == WRITTEN else 0.1 for sample in known])
        for kind in kinds:
            signs = np.array([1 if sample.row.kind == kind else -1 for sample in known])
            columns.append(_regress(matrix, signs * weights, 2))
    return np.stack(columns, axis=1)


def _term_matrix(passages: Sequence[Terms]) -> tuple[sparse.csr_matrix, np.ndarray]:
    vocabulary: dict[str, int] = {}
    ones = [1] * len(passages)
    words = [[vocabulary.setdefault(w, len(vocabulary)) for w in t.words] for t in passages]
    runs = [[code % ROWS for code in spelling_hashes(word)] for word in vocabulary]
    spellings = _matrix([[row_of(word)] for word in vocabulary], [1] * len(runs), ROWS)
    spellings += _matrix(runs, [max(1, len(rows)) ** -0.5 for rows in runs], ROWS)
    single = _matrix(words, ones, len(vocabulary)) @ spellings
    joint = _matrix([[*map(row_of, terms.phrases)] for terms in passages], ones, ROWS)
    # A column's gain is how freely its weight may grow. The commonest words mark a source's style
    # more than its label, and pairs are the quickest to learn a row by heart.
    in_single, in_joint = single.getnnz(axis=0), joint.getnnz(axis=0)
    gains = np.clip(np.log(len(passages) / (in_single + in_joint + 1)) / 4, 0.3, 1.8)
    gains = (gains * np.where(in_joint > in_single, _PHRASE, 1)).astype(np.float32)
    return single + joint, gains


def _with_thinned_copies(
    matrix: sparse.csr_matrix, signed_weights: np.ndarray
) -> tuple[sparse.csr_matrix, np.ndarray]:
    """Repeat each bad row with some terms left out, so that no rare word alone explains it."""
    chance, bad = np.random.default_rng(0), signed_weights > 0
    copies = [matrix[bad] for _ in range(_THINNED_COPIES)]
    for copy in copies:
        is_intercept = copy.indices >= matrix.shape[1] - len(SCRIPTS)
        kept = chance.random(copy.nnz) < _KEPT_IN_COPY
        copy.data *= np.where(is_intercept, 1, kept * _KEPT_IN_COPY**-0.5)
    of_copies = np.tile(signed_weights[bad] / _THINNED_COPIES, _THINNED_COPIES)
    of_rows = np.where(bad, signed_weights / 2, signed_weights)
    return sparse.vstack([matrix, *copies], format="csr"), np.concatenate([of_rows, of_copies])


def _contrasts(terms: sparse.csr_matrix, signed_weights: np.ndarray) -> np.ndarray:
    """Return a gain that favours the terms which one side uses far more than the other."""
    present = terms.sign().T
    bad, good = (present @ np.maximum(side, 0) for side in (signed_weights, -signed_weights))
    odds = (bad + 5) / (good * bad.sum() / good.sum() + 5)
    contrasts = np.sqrt(np.abs(np.log(odds)) + 0.3)
    return contrasts / np.average(contrasts, weights=bad)


def _matrix(rows: Sequence[list[int]], values: Sequence[float], width: int) -> sparse.csr_matrix:
    lengths = [len(row) for row in rows]
    indices = np.fromiter((index for row in rows for index in row), np.int32)
    data = np.repeat(np.array(values, np.float64), lengths)
    return sparse.csr_matrix((data, indices, np.cumsum([0, *lengths])), (len(rows), width))


def _regress(matrix: sparse.csr_matrix, signed_weights: np.ndarray, strength: float) -> np.ndarray:
    regression = LogisticRegression(
        C=strength, solver="liblinear", dual=True, fit_intercept=False, tol=2, random_state=0
    )
    return regression.fit(matrix, signed_weights > 0, sample_weight=np.abs(signed_weights)).coef_[0]
