"""Refits the `local` provider's model: `python -m tools.fit DATA`. It reads `train` rows only."""

import argparse
import gc
from array import array
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from zlib import crc32

import numpy as np
from sklearn.linear_model import LogisticRegression
from threadpoolctl import threadpool_limits

from modbot.providers.local.features import extract_features
from modbot.providers.local.lexicon import built_in_lexicon
from modbot.providers.local.model import LABELS, Model
from modbot.providers.local.score_curve import ScoreCurve
from modbot.providers.local.terms import SCRIPTS, passages_of, script_of
from modbot.providers.local.weights import WEIGHTS_FILE, Table, Weights, write_weights
from tools.corpus import ORDINARY, SIGNED_WEIGHTS, WRITTEN, training_rows
from tools.identities import identity_rows
from tools.regression import Sample, TrainingMatrix, fit_kinds

OUTPUT = Path(__file__).parents[1] / "policies" / "modbot_policies" / WEIGHTS_FILE

_FOLDS = 3
# These are so large that a quarter of each is enough for calibration.
_LARGE_SETS = ("paradetox", "toxic-spans", "davidson", "wiki-context", "cold", "swsr", "goemotions")
# The share of ordinary chat that the model may score from 50 beyond the rules, as Abuse, Porn and
# Ad. With what the rules flag, English and Chinese come to about 0.4%.
_ALLOWANCE = {
    "latin": (0.001, 0.00015, 0.0003),
    "han": (0.003, 0.0002, 0.0005),
    "cyrillic": (0.003, 0.001, 0.012),
}
# The same from 70 as Ad, where a first message is removed. Much of the Russian share is real ads.
_LIKELY_AD_ALLOWANCE = {"latin": 0.0003, "han": 0.0004, "cyrillic": 0.0095}
# Ordinary chat seldom comes near some labels, so near misses must hold 50, 70 and 85 up too.
_NEAR_MISS_ALLOWANCES = (0.07, 0.03, 0.001)
_NARROWEST_BAND = 0.2
# The rise in log-odds from 50 to 70. A solicitation's is steeper, since 70 removes it.
_LIKELY_ODDS = {"Abuse": 0.85, "Porn": 2}
# The least rise in log-odds from 70 to 85, which removes a regular's message.
_CERTAIN_ODDS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of public sets; see docs/local.md")
    parser.add_argument(
        "--leave-out",
        nargs="+",
        default=[],
        choices=SIGNED_WEIGHTS,
        help="learn nothing from these sets, to see what carries over to them; saves nothing",
    )
    arguments = parser.parse_args()
    if missing := [
        name for name in SIGNED_WEIGHTS if not (arguments.data / f"{name}.jsonl.gz").exists()
    ]:
        parser.error(f"{arguments.data} lacks {missing[0]}.jsonl.gz")
    gc.disable()  # Millions of small tuples, and no cycles among them.
    lexicon = built_in_lexicon()
    rows = (*training_rows(arguments.data), *identity_rows())
    samples = [Sample(row, extract_features(row.text, lexicon)) for row in rows]
    with threadpool_limits(1):
        by_fold = cross_fit(samples, arguments.leave_out)
        checked = [
            s for n, s in enumerate(samples) if s.row.source not in _LARGE_SETS or n % 4 == 0
        ]
        margins = held_out_margins(checked, by_fold)
        curves = calibrate(checked, margins)
        report(checked, margins, curves)
        if not arguments.leave_out:
            save(by_fold.mean(axis=0), fit_kinds(samples), curves)


def fold_of(sample: Sample) -> int:
    """Name the fold that does not learn from a row. Rows that read the same share one."""
    return crc32(sample.features.model_text.encode()) % _FOLDS


def cross_fit(samples: Sequence[Sample], left_out: Sequence[str]) -> np.ndarray:
    """Return each fold's weights. Their mean is what ships."""
    folds = np.array([*map(fold_of, samples)])
    allowed = np.array([sample.row.source not in left_out for sample in samples])
    abuse, other = TrainingMatrix(samples, "Abuse"), TrainingMatrix(samples, "Ad")
    fitted = []
    for label, matrix in zip(LABELS, (abuse, other, other), strict=True):
        signed_weights = np.array([sample.signed_weight(label) for sample in samples]) * allowed
        fitted.append(
            [matrix.fit(label, signed_weights * (folds != fold)) for fold in range(_FOLDS)]
        )
    return np.ascontiguousarray(np.transpose(fitted, (1, 2, 0)))


def held_out_margins(samples: Sequence[Sample], by_fold: np.ndarray) -> np.ndarray:
    """Weigh each row as the provider would, with the fold that never saw it."""
    uncalibrated = np.zeros((len(SCRIPTS), len(LABELS), len(ScoreCurve._fields)), np.float32)
    tables = (Table(array("f", fold.tobytes()), [1] * len(LABELS)) for fold in by_fold)
    models = [Model(Weights(table, Table((), ()), uncalibrated.tolist())) for table in tables]
    margins = []
    for sample in samples:
        model, features = models[fold_of(sample)], sample.features
        found = model.margins(passages_of(features.model_text, features.signals))
        if features.abuse_text != features.model_text:
            found[0] = model.margins(passages_of(features.abuse_text, features.signals))[0]
        margins.append(found)
    return np.array(margins)


def calibrate(samples: Sequence[Sample], margins: np.ndarray) -> np.ndarray:
    """Take each slope from Platt scaling, and put 50, 70 and 85 where the false alarms allow."""
    signed_weights = np.array([[*map(sample.signed_weight, LABELS)] for sample in samples])
    scripts = np.array([script_of(sample.features.model_text) for sample in samples])
    unflagged = np.array([not sample.features.verdicts for sample in samples])
    ordinary = np.array([sample.row[:2] in ORDINARY for sample in samples])
    near_miss = np.array([sample.row[:2] == (WRITTEN, "clean") for sample in samples])
    curves = np.zeros((len(SCRIPTS), len(LABELS), len(ScoreCurve._fields)), np.float32)
    for at, script in enumerate(SCRIPTS):
        for column, allowance in enumerate(_ALLOWANCE[script]):
            margin, signed_weight = margins[:, column], signed_weights[:, column]
            own = scripts == script
            known = own & (signed_weight != 0)
            platt = LogisticRegression().fit(
                margin[known, None],
                signed_weight[known] > 0,
                sample_weight=np.abs(signed_weight[known]),
            )
            slope = platt.coef_[0, 0]
            chat = margin[own & unflagged & ordinary]
            floors = np.quantile(
                margin[own & unflagged & near_miss], 1 - np.array(_NEAR_MISS_ALLOWANCES)
            )
            review = max(np.quantile(chat, 1 - allowance), floors[0])
            if LABELS[column] == "Ad":
                allowed = np.quantile(chat, 1 - _LIKELY_AD_ALLOWANCE[script])
                likely = max(allowed, review + _NARROWEST_BAND, floors[1])
            else:
                likely = max(review + _LIKELY_ODDS[LABELS[column]] / slope, floors[1])
            certain = max(likely + _CERTAIN_ODDS / slope, floors[2])
            curves[at, column] = ScoreCurve(review, likely, certain, slope)
    return curves


def report(samples: Sequence[Sample], margins: np.ndarray, curves: np.ndarray) -> None:
    """Print the share of each set that the rules and the model flag, on rows held out from it."""
    tallies = defaultdict(list)
    for (row, features), margin in zip(samples, margins, strict=True):
        if row.source != WRITTEN:
            ruled = [any(v.label == label for v in features.verdicts) for label in LABELS]
            flagged = ruled | (
                margin >= curves[SCRIPTS.index(script_of(features.model_text)), :, 0]
            )
            tallies[f"{row.source} {row.label}"].append([*flagged, flagged.any(), any(ruled)])
    print(f"{'% flagged':36}", *(f"{name:>7}" for name in (*LABELS, "any", "rules")))
    for name, tally in tallies.items():
        print(f"{name:36}", *(f"{share:7.2f}" for share in 100 * np.mean(tally, axis=0)))


def in_bytes(matrix: np.ndarray) -> Table:
    """Round each weight to a byte, with one step for each column."""
    steps = (np.abs(matrix).max(axis=0) / 127).astype(np.float32)
    return Table(np.round(matrix / steps).astype(np.int8).ravel().tolist(), steps.tolist())


def save(labels: np.ndarray, kinds: np.ndarray, curves: np.ndarray) -> None:
    with OUTPUT.open("wb") as file:
        write_weights(Weights(in_bytes(labels), in_bytes(kinds), curves.tolist()), file)
    print(f"Wrote {OUTPUT.name}: {OUTPUT.stat().st_size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
