"""What moderators type finds its parameter."""

from datetime import timedelta

import pytest

from modbot import Invocation, Member, Replied
from modbot.commands import reviews, sanctions
from modbot.commands.arguments import bind
from modbot.commands.lengths import whole_length
from modbot.values.sanctions import ENDLESS


def bound(text, command=sanctions.mute, *, reply=False):
    invocation = Invocation(
        id="1",
        platform="telegram",
        command=command.declaration.name,
        text=text,
        caller=Member(id="1"),
        replied=Replied() if reply else None,
        discreet=False,
        respond=None,
    )
    return bind(command.declaration.parameters, invocation)


LENGTHS = {
    30: "30m|30 min|30 Minutes|half an hour|30м|30 мин.|полчаса|30分钟|半小时|三十分钟|３０分",
    60: "1h|1 h|1H|for an hour|one hour|1ч|на 1 час|на час|1小时|一个小时",
    90: "1h30m|1h 30m|1h30|1 hour and 30 minutes|1.5h|1,5 часа|полтора часа|1个半小时|1小时30分钟",
    2880: "2d|2 days|for 2 days|2-day|2д|2 дня|на двое суток|2天|两天",
    10_080: "1w|a week|на неделю|1 нед|一周|1个星期",
    43_200: "1mo|1 month|месяц|1个月",
}


@pytest.mark.parametrize("minutes", LENGTHS)
def test_a_length_is_read_before_or_after_the_member(minutes):
    for typed in LENGTHS[minutes].split("|"):
        for line in (f"60003 {typed} calm down", f"{typed} 60003, calm down"):
            found = bound(line)
            assert (found["member"], found["reason"]) == ("60003", "calm down"), line
            assert whole_length(found["length"]) == timedelta(minutes=minutes), line


@pytest.mark.parametrize(
    ("line", "length", "reason"),
    [
        ("spam 2h", "2h", "spam"),
        ("too many adverts, 2 days", "2 days", "too many adverts"),
        ("за мат на 2 часа", "на 2 часа", "за мат"),
        ("1小时发广告", "1小时", "发广告"),
        ("(1d) spam", "(1d)", "spam"),
        ("week, spam", "week", "spam"),
        ("1440 min flood", "1440 min", "flood"),
        ("1h 3 days of spam", "1h", "3 days of spam"),
    ],
)
def test_a_length_is_told_from_the_reason(line, length, reason):
    assert bound(line, reply=True) == {"length": length, "reason": reason}


@pytest.mark.parametrize(
    "line",
    [
        "for spam",
        "ad bot",
        "a second account",
        "a day old account",
        "2nd offence",
        "18+ content",
        "3 strikes",
        "2 days ago he did the same",
        "posted 50 links in 2 minutes",
        "十分恶劣",
        "一天到晚发广告",
        "a few days ago he did the same",
        "several accounts",
        "rude all day",
        "часто спамит",
        "спамил день",
        "posts ads five times a day",
    ],
)
def test_a_reason_is_no_length(line):
    assert bound(line, reply=True) == {"reason": line}


@pytest.mark.parametrize(
    "line", ["30", "30 spam", "2 huors", "0m", "posted ads 2 days", "spamming for 2 hours"]
)
def test_what_only_may_be_a_length_is_not_guessed(line):
    assert whole_length(bound(line, reply=True)["length"]) is None


@pytest.mark.parametrize(
    "line",
    [
        *("forty minutes", "twenty-four hours", "for a couple of days", "until tomorrow"),
        *("на пару дней", "до завтра", "三天发广告", "几天"),
    ],
)
def test_a_length_that_is_not_understood_is_not_taken_for_the_reason(line):
    assert whole_length(bound(line, sanctions.ban, reply=True)["length"]) is None


def test_forever_is_a_length():
    assert {whole_length(x) for x in ("forever", "навсегда", "永久")} == {ENDLESS}


@pytest.mark.parametrize("typed", ["id:60003", "(60003)", "<@!60003>", "tg://user?id=60003"])
def test_an_id_is_read_as_it_is_pasted(typed):
    assert bound(f"{typed} day trader") == {"member": "60003", "reason": "day trader"}


@pytest.mark.parametrize("line", ["confirm 12", "12 confirm", "Confirm case #12", "confirm №12."])
def test_a_decision_and_its_case_come_in_either_order(line):
    assert bound(line, reviews.queue) == {"decision": "confirm", "case": "12"}
