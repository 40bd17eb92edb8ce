"""The curve that turns the model's margin into a score, and keeps the order of any two margins."""

import math
from typing import NamedTuple

REVIEW, LIKELY, CERTAIN = 50, 70, 85

# Far margins come ever more slowly to the top, so that they still differ in whole numbers.
_TAIL = 0.2


class ScoreCurve(NamedTuple):
    """For one script and label: the margins that score 50, 70 and 85, and the slope of the odds."""

    review: float
    likely: float
    certain: float
    slope: float

    def score(self, margin: float) -> float:
        """Return a score from 0 to just under 100."""
        review, likely, certain, slope = self
        if margin < review:
            return REVIEW * (1 + math.tanh(slope * (margin - review) / 2))
        if margin < likely:
            return REVIEW + (LIKELY - REVIEW) * (margin - review) / (likely - review)
        if margin < certain:
            return LIKELY + (CERTAIN - LIKELY) * (margin - likely) / (certain - likely)
        return 100 - (100 - CERTAIN) / (1 + _TAIL * slope * (margin - certain))


def below_certain(score: float) -> float:
    """Squeeze the scores from 70 to 100 into those from 70 to just under 85."""
    return min(score, LIKELY + (score - LIKELY) * (CERTAIN - LIKELY) / (100 - LIKELY))
