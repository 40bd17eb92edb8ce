"""Splitting a text, and merging the answers."""

from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from modbot import Answer, Risk, SetupError, Unavailable, Verdict
from modbot.providers.remote.chunking import OVERLAP, judge_in_parts, merge, split


@given(length=st.integers(OVERLAP, 3000), limit=st.integers(2 * OVERLAP, 1000))
@example(length=501, limit=500)
@example(length=800, limit=500)
def test_every_short_phrase_is_whole_in_some_part(length, limit):
    text = "".join(map(chr, range(length)))
    parts = split(text, limit)

    assert all(len(part) <= limit and text.startswith(part, start) for start, part in parts)
    whole = {at for start, part in parts for at in range(start, start + len(part) - OVERLAP + 1)}
    assert whole == set(range(length - OVERLAP + 1))


def test_a_verdict_that_its_details_lack_survives_a_graver_part():
    doubt, abuse = Verdict.review("Ad"), Verdict.block("Abuse")
    clean_ad = Verdict(label="Ad")
    merged = merge([Answer(verdict=doubt, details=(clean_ad,)), Answer(verdict=abuse)])
    assert (merged.verdict, merged.details) == (abuse, (doubt, abuse))


def test_sub_labels_stay_apart_because_rules_tell_them_apart():
    found = [Verdict.block("Abuse", sub_label=name) for name in ("Profanity", "Threat")]
    assert merge([Answer(verdict=verdict) for verdict in found]).details == tuple(found)


def test_agreeing_parts_pool_their_keywords_and_the_highest_risk_stays():
    def part(verdict, keywords, level):
        risks = (Risk(label="RiskAccount", level=level),)
        return Answer(verdict=replace(verdict, keywords=keywords), risks=risks)

    merged = merge(
        [
            part(Verdict.block("Ad", score=90), ("a", "b"), 1),
            part(Verdict.review("Ad"), ("maybe",), 2),
            part(Verdict.block("Ad", score=99), ("b", "c"), 1),
        ]
    )
    assert (merged.verdict.score, merged.verdict.keywords) == (99, ("a", "b", "c"))
    assert merged.risks == (Risk(label="RiskAccount", level=2),)


async def test_of_several_failures_the_one_for_the_operator_is_raised():
    async def ask(part):
        raise SetupError("unpaid") if part.endswith("!") else Unavailable("down")

    with pytest.raises(SetupError):
        await judge_in_parts("." * 600 + "!", 500, ask)
