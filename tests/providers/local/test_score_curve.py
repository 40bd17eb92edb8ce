"""The curve from margins to scores keeps their order, and meets its marks."""

from itertools import pairwise

import pytest

from modbot.providers.local.score_curve import ScoreCurve, below_certain

CURVE = ScoreCurve(review=4, likely=4.5, certain=8, slope=1.3)
MARGINS = [step / 10 for step in range(-50, 400)]


def test_each_mark_gets_its_score():
    assert [CURVE.score(margin) for margin in (4, 4.5, 8)] == pytest.approx([50, 70, 85])


@pytest.mark.parametrize(("squeeze", "top"), [(float, 100), (below_certain, 85)])
def test_a_higher_margin_always_scores_higher_and_stays_under_the_top(squeeze, top):
    scores = [squeeze(CURVE.score(margin)) for margin in MARGINS]
    assert all(0 <= lower < higher < top for lower, higher in pairwise(scores))


def test_squeezing_leaves_the_scores_up_to_likely_alone():
    assert [below_certain(score) for score in (0, 50, 69, 70)] == [0, 50, 69, 70]
