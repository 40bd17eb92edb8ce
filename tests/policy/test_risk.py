"""An account's risk, whom it gets held, and what providers are told of it."""

from datetime import UTC, datetime, timedelta

import pytest

from modbot import Community, Member, Message, Room
from modbot.judging.request import request_for
from modbot.moderation.gate.activity import updated
from modbot.moderation.gate.admission import must_be_held
from modbot.policy.risk import facts_about
from modbot.values.standing import Activity, NameGrade, Standing

NOW = datetime(2026, 3, 1, tzinfo=UTC)
LOW, JUNK, LISTED = "low standing", "junk account", "block list"
BULK, SCRIPT = "bulk activity", "automation"


def ago(**length):
    return NOW - timedelta(**length)


def seen(**traits):
    return Activity(last_seen=NOW, name_hash="ann", **traits)


def struck(count, until=NOW + timedelta(days=1)):
    return ((1, count, until),)


def facts(created_at=None, provider_risk=0, kind="user", **standing):
    member = Member(id="1", created_at=created_at, kind=kind)
    return facts_about(member, Standing(**standing), NOW, provider_risk=provider_risk)


SIGNS = {
    "unknown ages": ({}, 0),
    "a plain newcomer": ({"joined_at": NOW}, 0),
    "an account made today": ({"created_at": ago(hours=23)}, 2, LOW),
    "an account made this week": ({"created_at": ago(days=1)}, 1, LOW),
    "an older account": ({"created_at": ago(days=7)}, 0),
    "a strike": ({"strikes": struck(1)}, 1, LOW),
    "three strikes": ({"strikes": struck(3)}, 2, LOW),
    "expired strikes": ({"strikes": struck(3, NOW), "in_pattern": True}, 0),
    "a strike for a flood": ({"strikes": struck(1), "in_pattern": True}, 2, LOW, BULK),
    "joining in a surge": ({"joined_at": NOW, "joined_in_surge": True}, 1, BULK),
    "yesterday's surge": ({"joined_at": ago(days=1), "joined_in_surge": True}, 0),
    "writing at once": ({"joined_at": NOW, "activity": seen(hasty=True)}, 1, SCRIPT),
    "a doubtful name": ({"activity": seen(name_grade=NameGrade.DOUBTFUL)}, 1, JUNK),
    "a bad name": ({"activity": seen(name_grade=NameGrade.BAD)}, 2, JUNK),
    "a listed name": ({"activity": seen(name_grade=NameGrade.LISTED)}, 3, LISTED),
    "two new names": ({"activity": seen(renames=2, renamed_at=NOW)}, 0),
    "three new names": ({"activity": seen(renames=3, renamed_at=NOW)}, 1, JUNK),
    "yesterday's names": ({"activity": seen(renames=3, renamed_at=ago(days=1))}, 0),
    "a return": ({"activity": seen(returned_at=NOW)}, 1, LOW),
    "a return, renamed": ({"activity": seen(returned_at=NOW, renamed_at=NOW)}, 2, LOW),
    "yesterday's return": ({"activity": seen(returned_at=ago(days=1))}, 0),
}


@pytest.mark.parametrize("sign", SIGNS)
def test_each_sign_has_its_level_and_reason(sign):
    known, *expected = SIGNS[sign]
    found = facts(**known)
    assert [found.risk_level, *found.risk_reasons] == expected


def test_signs_add_up_to_four_and_name_each_reason_once():
    found = facts(NOW, strikes=struck(3), activity=seen(name_grade=NameGrade.BAD))
    assert (found.risk_level, found.risk_reasons) == (4, (LOW, JUNK))


def test_passing_the_gate_clears_newness_but_not_strikes():
    stranger = {"joined_at": NOW, "joined_in_surge": True, "activity": seen(hasty=True)}
    assert facts(NOW, **stranger).risk_level == 4
    assert facts(NOW, **stranger, verified_at=NOW, strikes=struck(1)).risk_level == 1


def test_a_services_level_counts_where_it_is_higher():
    assert [facts(NOW, outside_risk=level).risk_level for level in (1, 3)] == [2, 3]
    assert facts(provider_risk=4).risk_reasons == ("outside service",)


def test_a_pin_overrules_everything():
    trusted, distrusted = facts(NOW, provider_risk=4, pin=0), facts(verified_at=NOW, pin=4)
    assert (trusted.risk_level, trusted.risk_reasons, trusted.trusted) == (0, (), True)
    assert (distrusted.risk_level, distrusted.risk_reasons) == (4, (LISTED,))


async def test_renames_lapse_after_a_day_and_sixty_days_make_a_return():
    async def fine():
        return NameGrade.FINE

    old = seen(renames=2, renamed_at=NOW)
    later = [await updated(old, "zed", NOW + timedelta(days=n), fine) for n in (0.5, 59, 60)]
    assert [(x.renames, bool(x.returned_at)) for x in later] == [(3, False), (1, False), (1, True)]


@pytest.mark.parametrize(
    ("mode", "locked", "held"),
    [("off", False, []), ("risky", False, [2]), ("always", False, [1, 2]), ("off", True, [1, 2])],
)
def test_the_gate_holds_by_level_and_never_the_trusted_or_a_bot(mode, locked, held):
    people = [facts(NOW, pin=0), facts(ago(days=2)), facts(NOW), facts(NOW, kind="bot")]
    assert [x.risk_level for x in people if must_be_held(mode, x, locked=locked)] == held


@pytest.mark.parametrize(
    ("standing", "level"),
    [
        ({}, 2),
        ({"joined_at": NOW}, 1),
        ({"joined_at": NOW, "pin": 0}, 2),
        ({"joined_at": ago(days=2)}, 2),
        ({"joined_at": ago(days=30)}, 3),
        ({"joined_at": ago(days=30), "strikes": struck(1)}, 1),
        ({"joined_at": ago(days=30), "pin": 4}, 1),
    ],
)
def test_risk_and_time_in_the_community_set_the_users_level(standing, level):
    known = facts(**standing)
    where = {"community": Community(id="discord:1"), "room": Room(id="2")}
    message = Message(id="3", author=known.member, sent_at=NOW, text="hello", **where)
    assert request_for(message, known, None).user.level == level
