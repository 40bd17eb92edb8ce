"""Many accounts together, on the real pipeline."""

import random
import string
from datetime import timedelta

import pytest

from modbot import Joined
from modbot.judging.detectors.common_phrases import CommonPhrases
from modbot.judging.detectors.sliding_window import MOST_EVENTS
from modbot.testing import ChatRoom, member, message

CALL = "this place is finished, everybody come over to our side"


@pytest.fixture
async def room():
    async with ChatRoom() as room:
        yield room


def crowd(room, texts, prefix="new", *, days=0):
    since = None if days is None else room.clock.now() - timedelta(days=days, hours=1)
    return [
        message(text, author=member(f"{prefix}{number}", joined_at=since))
        for number, text in enumerate(texts)
    ]


async def test_copies_are_seen_through_numbers_pings_and_random_tails(room):
    draw = random.Random(1)
    tails = ["".join(draw.choices(string.ascii_lowercase, k=6)) for _ in range(30)]
    raid = crowd(room, [f"@user{n} {CALL} {tail} {n}" for n, tail in enumerate(tails)])
    [quote] = crowd(room, [CALL], "regular", days=90)
    await room.send(*raid[:15], quote, *raid[15:])
    assert all(map(room.is_deleted, raid))
    assert sorted((case.member, case.strikes) for case in await room.cases()) == sorted(
        (each.author.id, 1) for each in raid
    )


@pytest.mark.parametrize("days", [0, 90, None])
async def test_twelve_members_saying_happy_birthday_are_no_raid(room, days):
    for wish in ("happy birthday! https://gifs.example/cake", "祝你生日快乐，天天开心！"):
        await room.send(*crowd(room, [wish] * 12, days=days))
    assert await room.cases() == []


async def test_newcomers_may_join_in_what_the_regulars_are_saying(room):
    wish = ["a happy new year to everybody here, and to all of your families"]
    await room.send(*crowd(room, wish * 20, "old", days=90))
    await room.send(*crowd(room, wish * 30))
    assert await room.cases() == []


async def test_different_links_to_one_site_are_not_copies(room):
    links = [f"https://files.example.org/attachments/{n}/image.png" for n in range(30)]
    await room.send(*crowd(room, links), *crowd(room, [f"my github: {x}" for x in links[:20]]))
    assert await room.cases() == []


@pytest.mark.parametrize(
    ("text", "days", "rules"), [(CALL, None, ["review"]), ("hi", 0, ["gate", "possible-raid"])]
)
async def test_a_crowd_that_may_be_honest_is_not_punished(room, text, days, rules):
    sent = crowd(room, [text] * 30, days=days)
    await room.send(*sent)
    cases = await room.cases()
    assert sorted(case.rule for case in cases) == sorted(rules * 30)
    assert not any(case.strikes for case in cases)
    assert not any(map(room.is_deleted, sent))


@pytest.mark.parametrize(("hours_ago", "held"), [(0, 25), (3, 0)])
async def test_a_surge_closes_the_gate_unless_it_is_long_over(room, hours_ago, held):
    at, community = room.clock.now() - timedelta(hours=hours_ago), message().community
    for number in range(25):
        await room.send(Joined(community=community, member=member(f"new{number}"), at=at))
    rules = [case.rule for case in await room.cases()]
    assert (rules.count("gate"), rules.count("surge")) == (held, bool(held))


def test_a_phrase_that_everybody_says_pushes_out_no_other(clock):
    phrases, now = CommonPhrases(), clock.now()
    phrases.add(1, "ann", now)
    for number in range(20_000):
        phrases.add(2, str(number), now)
    assert [phrases.count([text], now) for text in (1, 2)] == [1, MOST_EVENTS]
