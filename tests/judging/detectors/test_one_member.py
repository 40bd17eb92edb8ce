"""Floods, repeats, mentions and reactions, on the real pipeline."""

from datetime import timedelta

import pytest

from modbot import Attachment, Reacted
from modbot.judging.detectors.sliding_window import SlidingWindows
from modbot.testing import ChatRoom, member, message


@pytest.fixture
async def room():
    async with ChatRoom() as room:
        yield room


def spaced(room, /, texts, seconds, **fields):
    start = room.clock.now() - timedelta(seconds=seconds * len(texts))
    return [
        message(text, sent_at=start + timedelta(seconds=seconds * number), **fields)
        for number, text in enumerate(texts)
    ]


def lines(count):
    return [f"line {number}" for number in range(count)]


@pytest.mark.parametrize("at_once", [False, True])
async def test_a_flood_goes_whole_for_one_strike(room, at_once):
    flood = spaced(room, lines(25), 0.2)
    for batch in [flood] if at_once else zip(flood, strict=True):
        await room.send(*batch)
    [case] = await room.cases()
    assert (case.rule, case.sub_label, case.strikes) == ("flooding", "Flood", 1)
    assert all(map(room.is_deleted, flood))
    assert "10 messages within 8s" in case.evidence.findings[0].verdict.reason
    assert len(room.cards()) == 1


async def test_a_second_flood_much_later_is_a_second_strike(room):
    for _ in range(2):
        await room.send(*spaced(room, lines(12), 0.1))
        await room.skip(minutes=6)
    assert [case.total_strikes for case in await room.cases()] == [1, 2]


async def test_a_fast_argument_between_two_regulars_is_left_alone(room):
    ann, bob = (spaced(room, lines(60), 0.6, author=name) for name in ("ann", "bob"))
    await room.send(*(each for turn in zip(ann, bob, strict=True) for each in turn))
    assert await room.cases() == []


async def test_forwards_albums_webhooks_and_second_deliveries_are_no_flood(room):
    photos = [
        message(album=f"album{n // 10}", attachments=(Attachment(key=str(n)),)) for n in range(30)
    ]
    feed = spaced(room, ["the build has passed"] * 30, 0, author=member("hook", kind="webhook"))
    forwards = spaced(room, lines(30), 0, author="eve", forwarded=True)
    await room.send(*forwards, *photos, *feed, *[message("once, and only once", author="bob")] * 30)
    assert await room.cases() == []


@pytest.mark.parametrize(
    ("texts", "caught"),
    [
        (["look at my stream"] * 4, False),
        (
            ["the bus is late again", "THE BUS IS LATE AGAIN!!", "the bus is la\u200bte again"] * 2,
            True,
        ),
        (["lol"] * 9, False),
        (["lol"] * 10, True),
        (["快来看我的直播", "快來看我的直播"] * 3, True),
    ],
)
async def test_repeats_see_through_small_changes_and_allow_for_short_words(room, texts, caught):
    sent = spaced(room, texts, 2)
    await room.send(*sent)
    assert [case.sub_label for case in await room.cases()] == ["Repeat"] * caught
    assert [room.is_deleted(each) for each in sent] == [caught] * len(sent)


@pytest.mark.parametrize(
    ("text", "rooms", "caught"),
    [("the meeting moved to friday", 3, False), ("my new album is out", 4, True), ("gm", 6, False)],
)
async def test_the_same_text_across_rooms(room, text, rooms, caught):
    sent = [await room.say(text, room=f"room{number}") for number in range(rooms)]
    assert [room.is_deleted(each) for each in sent] == [caught] * rooms
    assert bool(room.muted_until("ann")) == caught


@pytest.mark.parametrize(
    ("days", "count", "outcome"),
    [(0, 9, []), (0, 12, ["flooding"]), (90, 12, ["review"]), (90, 24, ["review", "flooding"])],
)
async def test_mentions_add_up_and_a_regular_gets_leeway(room, days, count, outcome):
    author = member(joined_at=room.clock.now() - timedelta(days=days, minutes=5))
    sent = [
        await room.say(f"hey {n}", author=author, mentions=tuple(map(str, range(n, count, 2))))
        for n in range(2)
    ]
    rules = [case.rule for case in await room.cases()]
    assert rules == outcome
    assert [room.is_deleted(each) for each in sent] == ["flooding" in rules] * 2


async def test_answering_many_people_is_not_mentioning_them(room):
    for number, sent in enumerate(spaced(room, lines(25), 1)):
        await room.say(
            sent.text, sent_at=sent.sent_at, reply_to=str(number), mentions=(str(number),)
        )
    assert await room.cases() == []


async def test_reactions_of_a_regular_or_a_newcomer_who_writes_are_left_alone(room):
    new = member("new", joined_at=room.clock.now() - timedelta(minutes=5))
    for sent in [await room.say("hello", author=who) for who in (new, member())]:
        place = {"community": sent.community, "room": sent.room, "at": sent.sent_at}
        await room.send(*(Reacted(member=sent.author, message=str(n), **place) for n in range(40)))
    assert await room.cases() == []


async def test_a_detector_can_be_switched_off_or_set_for_one_room():
    config = """
        detectors: {flood: off}
        communities: {"memory:test": {rooms: {quiet: {detectors: {flood: {messages: 3}}}}}}
    """
    async with ChatRoom(config) as room:
        await room.send(*spaced(room, lines(30), 0), *spaced(room, lines(3), 0, room="quiet"))
        assert [case.room for case in await room.cases()] == ["quiet"]


async def test_windows_forget_in_bounded_memory_and_go_by_the_events_times(clock):
    windows, now = SlidingWindows(timedelta(seconds=10), clock), clock.now()
    assert len([windows.add("ann", name, None, now) for name in "aab"][-1]) == 2
    assert windows.add("ann", "late", None, now - timedelta(minutes=1)) == []
    for key in range(10_001):
        windows.add(key, "a", None, now)
    assert [len(windows.add(key, "z", None, now)) for key in ("ann", 10_000)] == [1, 2]


async def test_a_window_waits_for_late_events_and_is_forgotten_once_idle(clock):
    windows, start = SlidingWindows(timedelta(seconds=10), clock), clock.now()
    for key in ("ann", "bob"):
        windows.add(key, "a", None, start)
    clock.skip(seconds=15)
    assert len(windows.add("ann", "b", None, start)) == 2
    clock.skip(seconds=15)
    assert [len(windows.add(key, "c", None, start)) for key in ("ann", "bob")] == [3, 1]


async def test_repeats_that_would_each_be_reviewed_all_go_without_a_case_each():
    async with ChatRoom("libraries: {doubt: {words: followers, suggestion: Review}}") as room:
        sent = [await room.say("I have many followers now") for _ in range(9)]
        assert all(map(room.is_deleted, sent))
        assert [case.strikes for case in await room.cases()] == [0, 0, 0, 0, 1]


async def test_strict_leaves_a_challenged_regular_to_the_moderators():
    config = "extends: strict\nrules: [{name: doubt, when: {label: Abuse}, do: challenge}]"
    async with ChatRoom(config) as room:
        await room.say("you are an idiot")
        await room.skip(minutes=11)
        held = (await room.cases())[-1]
        assert (held.rule, held.status, held.has("kick")) == ("gate", "open", False)
