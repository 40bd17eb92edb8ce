"""Rules, merging and the ladder."""

from dataclasses import replace
from datetime import timedelta

import pytest

from modbot import Member, Room, Verdict
from modbot.policy.decide import decide
from modbot.values.standing import Facts
from tests.harness.configs import config_from

INSULT = Verdict(
    label="Abuse",
    sub_label="Insult",
    suggestion="Block",
    score=90,
    keywords=("Oaf",),
    source="local",
)
ADVERT = Verdict(label="Ad", suggestion="Block", score=95, source="local")
LISTED = Verdict(label="Custom", suggestion="Block", source="rivals", source_kind="library")
ANN = Member(id="1", roles=frozenset({"77", "Regulars"}))


def outcome(config, *verdicts, member=ANN, **facts):
    return decide(config_from(config).scope().policy, verdicts, Facts(member=member, **facts))


def orders(decision):
    return [str(order) for order in decision.orders]


def test_the_operators_rules_come_before_the_presets_and_the_first_match_wins():
    decision = outcome(
        """
        rules:
          - {name: first, when: {label: abuse}, do: log}
          - {name: second, when: {label: Abuse}, do: ban}
        """,
        INSULT,
    )
    assert (decision.rule, orders(decision), decision.strikes) == ("first", ["log"], 0)


def test_several_verdicts_merge_into_the_severest_sanction_and_the_highest_strike_count():
    decision = outcome(
        """
        extends: none
        rules:
          - {name: rude, when: {label: Abuse}, do: [delete, {mute: 2h}], strikes: 2}
          - {name: spam, when: {label: Ad}, do: [delete, warn, {mute: 1d}], strikes: 1}
        """,
        INSULT,
        ADVERT,
    )
    assert orders(decision) == ["delete", "mute 1d", "warn"]
    assert (decision.rule, decision.verdict, decision.strikes) == ("spam", ADVERT, 2)


@pytest.mark.parametrize(
    ("when", "holds", "fails"),
    [
        ("role: regulars", {}, {"member": Member(id="2")}),
        ("account_age: under 7d", {"account_age": timedelta(1)}, {"account_age": timedelta(8)}),
        ("member_age: 1d", {"member_age": timedelta(hours=1)}, {"member_age": None}),
        ("member_age: '>30d'", {"member_age": None}, {"member_age": timedelta(2)}),
        ("min_strikes: 2", {"strikes": 2}, {"strikes": 1}),
        ("risk_level: 3", {"risk_level": 4}, {"risk_level": 2}),
        ("edited: true", {"edited": True}, {}),
    ],
)
def test_a_rule_can_ask_about_the_member(when, holds, fails):
    config = f"extends: none\nrules: [{{name: r, when: {{{when}}}, do: log}}]"
    assert outcome(config, INSULT, **holds).rule == "r"
    assert outcome(config, INSULT, **fails).rule is None


@pytest.mark.parametrize(
    ("when", "holds", "fails"),
    [
        ("sub_label: [Hate, insult]", INSULT, ADVERT),
        ("keyword: oaf", INSULT, ADVERT),
        ("min_score: 95", ADVERT, INSULT),
        ("library: rivals", LISTED, replace(ADVERT, source="rivals")),
        ("provider: local", ADVERT, LISTED),
        ("label: Ad", replace(ADVERT, suggestion="Review"), replace(ADVERT, suggestion="Pass")),
        ("suggestion: pass", replace(ADVERT, suggestion="Pass"), ADVERT),
    ],
)
def test_a_rule_can_ask_about_the_verdict(when, holds, fails):
    config = f"""
        extends: none
        libraries: {{rivals: {{words: x}}}}
        rules: [{{name: r, when: {{{when}}}, do: log}}]
        """
    assert outcome(config, holds).rule == "r"
    assert outcome(config, fails).rule is None


@pytest.mark.parametrize(
    ("before", "step"),
    [
        (1, []),
        (2, ["mute 1h"]),
        (3, []),
        (4, ["mute 1d", "escalate"]),
        (9, ["mute 1d", "escalate"]),
    ],
)
def test_each_ladder_step_is_taken_once_and_the_last_repeats(before, step):
    assert orders(outcome("", INSULT, strikes=before)) == ["delete", "warn", *step]


def test_a_leap_over_two_steps_takes_the_heavier():
    config = "rules: [{name: grave, when: {label: Abuse}, do: delete, strikes: 6}]"
    assert orders(outcome(config, INSULT)) == ["delete", "mute 1d", "escalate"]


def test_a_message_without_a_strike_does_not_climb():
    assert orders(outcome("", replace(INSULT, suggestion="Review"), strikes=7)) == ["escalate"]


def test_shadow_mode_says_what_would_happen_and_earns_no_strike():
    decision = outcome("mode: shadow", INSULT)
    assert (orders(decision), decision.strikes) == (["delete", "warn"], 0)


def test_a_webhook_has_nobody_to_punish():
    decision = outcome("", INSULT, member=Member(id="9", kind="webhook"), strikes=2)
    assert (orders(decision), decision.strikes) == (["delete"], 0)


ACTS, ASKS, PASSES = ["delete", "warn"], ["escalate"], []


@pytest.mark.parametrize(
    ("label", "suggestion", "relaxed", "balanced", "strict"),
    [
        ("Abuse/Profanity", "Block", PASSES, PASSES, ACTS),
        ("Abuse/Insult", "Block", PASSES, ACTS, ACTS),
        ("Abuse/Insult", "Review", PASSES, ASKS, ASKS),
        ("Abuse/Hate", "Block", ACTS, ACTS, ACTS),
        ("Abuse/Threat", "Review", ASKS, ASKS, ASKS),
        ("Porn/", "Block", PASSES, ACTS, ACTS),
        ("Porn/Minors", "Block", ACTS + ASKS, ACTS + ASKS, ACTS + ASKS),
        ("Ad/Promotion", "Block", PASSES, ACTS, ACTS),
        ("Ad/Scam", "Block", ACTS, ACTS, ACTS),
        ("SelfHarm/", "Block", ASKS, ASKS, ASKS),
        ("Polity/", "Block", ASKS, ASKS, ASKS),
    ],
)
def test_the_presets_for_a_regular(label, suggestion, relaxed, balanced, strict):
    label, sub_label = label.split("/")
    verdict = Verdict(label=label, sub_label=sub_label, suggestion=suggestion, source="tencent")
    got = [
        orders(outcome(f"extends: {p}", verdict, posts=5))
        for p in ("relaxed", "balanced", "strict")
    ]
    assert got == [relaxed, balanced, strict]


@pytest.mark.parametrize("preset", ["relaxed", "balanced", "strict"])
def test_every_preset_enforces_the_operators_own_lists(preset):
    assert orders(outcome(f"extends: {preset}", replace(LISTED, label="Spoiler"))) == ACTS


def test_only_strict_ends_in_a_ban():
    assert "ban" in orders(outcome("extends: strict", INSULT, strikes=50))
    assert "ban" not in orders(outcome("extends: balanced", INSULT, strikes=50))


def test_swearing_does_not_hide_a_milder_finding():
    swearing = replace(INSULT, sub_label="Profanity")
    doubtful = replace(ADVERT, suggestion="Review")
    assert outcome("", swearing, doubtful).verdict == doubtful
    assert outcome("", swearing).verdict == swearing


@pytest.mark.parametrize(
    ("exempt", "member", "covered"),
    [
        ("{}", Member(id="2", is_moderator=True), True),
        ("{}", Member(id="2", kind="bot"), True),
        ("{}", Member(id="2", kind="webhook"), False),
        ("{moderators: false}", Member(id="2", is_moderator=True), False),
        ("{members: [1]}", ANN, True),
        ("{roles: regulars}", ANN, True),
        ("{roles: [77]}", ANN, True),
        ("{rooms: [500]}", ANN, True),
        ("{members: [2], roles: [78], rooms: [501]}", ANN, False),
    ],
)
def test_exemptions(exempt, member, covered):
    policy = config_from(f"exempt: {exempt}").scope().policy
    assert policy.exempt.covers(member, Room(id="5", scopes=("5", "500"))) is covered
