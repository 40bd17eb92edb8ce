"""What listeners hear, and that they hear it once."""

import asyncio
from dataclasses import replace

import pytest

from modbot import (
    FOREVER,
    Admitted,
    Banned,
    CaseAppealed,
    CaseDecided,
    CaseOpened,
    Joined,
    Left,
    Message,
    Unbanned,
    Verdict,
    feature,
    on,
)
from modbot.moderation.features import listeners
from modbot.testing import ChatRoom
from tests.harness.platforms import BAD, LIBRARIES, always


def hearing(*events):
    """A feature, and the list of what it hears."""
    heard = []

    async def hear(event, context):
        heard.append(event)

    return feature("ears", [on(event)(hear) for event in events]), heard


def kinds(heard):
    return [type(event) for event in heard]


@pytest.fixture
def hear(install):
    def start(*events):
        ears, heard = hearing(*events)
        install("feature", "ears", ears)
        return heard

    return start


async def test_a_message_that_passed_is_heard_once_also_over_a_restart():
    ears, heard = hearing(Message)
    async with ChatRoom(LIBRARIES, plugins=[ears]) as room:
        sent, bad = await room.say("see https://example.org"), await room.say(BAD)
        await room.send(sent, replace(sent, preview="A page"))
        await room.send(replace(sent, text="never mind", edited=True))
        await room.send(replace(bad, text="sorry", edited=True))
        await room.restart()
        await room.send(replace(sent, preview="Another page"))
        await room.say("I am exempt", author=room.moderator())
    assert [message.text for message in heard] == [sent.text, "I am exempt"]


async def test_telegram_joins_and_leaves_are_heard_once(hear, telegram, group, on_telegram):
    heard, ann = hear(Joined, Admitted, Left), telegram.user("Ann")
    bot = await on_telegram("gate: off")
    group.join(ann)
    await bot.settled()
    group.leave(ann)
    await bot.settled()
    assert kinds(heard) == [Joined, Admitted, Left]
    assert {event.member.id for event in heard} == {str(ann.id)}


async def test_discord_joins_and_leaves_are_heard_once(hear, server, on_discord):
    heard = hear(Joined, Admitted, Left)
    bot = await on_discord("gate: off")
    ann = server.join("ann")
    await bot.settled()
    ann.leave()
    await bot.settled()
    assert kinds(heard) == [Joined, Admitted, Left]
    assert {event.member.name for event in heard} == {"ann"}


async def pass_the_gate(room, who, solve):
    [card] = await room.command("/verify", by=who)
    text = " ".join(span for line in card.lines for span in line if isinstance(span, str))
    await room.press(card, str(solve(text)), by=who)


async def test_a_held_newcomer_is_admitted_on_passing_even_after_a_restart(solve):
    ears, heard = hearing(Admitted)
    async with ChatRoom("gate: always", plugins=[ears]) as room:
        await room.join("ann")
        await room.restart()
        assert heard == []
        await pass_the_gate(room, "ann", solve)
        await room.command("/warn @ann", by=room.moderator())
    assert [(x.member.id, x.room.id, x.in_raid) for x in heard] == [("ann", "general", False)]


async def test_one_who_left_while_held_is_never_admitted():
    ears, heard = hearing(Admitted)
    async with ChatRoom("gate: always", plugins=[ears], review_room="mods") as room:
        await room.join("ann")
        await room.leave("ann")
        await room.command("/pardon 1", by=room.moderator(), room="mods")
        assert (await room.cases())[0].is_void
    assert heard == []


@pytest.mark.parametrize(("action", "admitted"), [("challenge", 1), ("ban", 0)])
async def test_a_verdict_on_a_join_comes_before_the_admission(action, admitted, solve):
    @on(Joined)
    async def listed(event, context):
        await context.report(event, Verdict.review("Listed"))

    ears, heard = hearing(Admitted)
    config = f"rules: [{{name: listed, when: {{label: Listed}}, do: [{action}]}}]"
    async with ChatRoom(config, plugins=[ears, listed]) as room:
        await room.join("ann")
        assert heard == []
        assert [case.source for case in await room.cases() if case.rule == "listed"] == ["listed"]
        if admitted:
            await pass_the_gate(room, "ann", solve)
    assert len(heard) == admitted


async def test_an_admission_tells_of_a_raid_where_there_is_no_gate():
    ears, heard = hearing(Admitted)
    async with ChatRoom("gate: off\ndetectors: {surge: {joins: 2}}", plugins=[ears]) as room:
        for name in ("ann", "bob", "cy"):
            await room.join(name)
        await room.skip(hours=2)
        await room.join("dee")
    assert [event.in_raid for event in heard] == [False, True, True, False]


async def test_a_case_is_heard_opened_appealed_and_decided(hear, scene):
    heard = hear(CaseOpened, CaseAppealed, CaseDecided)
    await scene.start()
    await scene.say(scene.ann, BAD)
    await scene.overturn(scene.ann, 1)
    assert kinds(heard) == [CaseOpened, CaseAppealed, CaseDecided]
    assert heard[-1].case.status == "overturned"


async def test_self_harm_is_kept_from_plugins():
    records = []

    @on(Left)
    async def look(event, context):
        records.append(await context.record(event.member))

    ears, heard = hearing(CaseOpened, Message)
    async with ChatRoom(plugins=[ears, look]) as room:
        await room.say("I want to kill myself")
        await room.leave()
        assert [case.label for case in await room.cases()] == ["SelfHarm"]
    assert heard == []
    assert [record.cases for record in records] == [()]


async def test_a_moderators_ban_is_heard_however_it_was_made(hear, scene):
    heard = hear(Banned, Unbanned)
    await scene.start(always("ban, escalate"))
    await scene.say(scene.ann, BAD)
    assert heard == []
    await scene.decide("/queue confirm 1")
    await scene.command(scene.mod, "/unban", scene.ann.id)
    await scene.command(scene.mod, "/ban", scene.bob.id, "1h")
    cy = scene.group.member("Cy")
    scene.group.ban(cy, by=scene.mod)
    await scene.bot.settled()
    scene.group.remove(cy, by=scene.mod)
    await scene.bot.settled()
    assert [(type(event), int(event.case.member)) for event in heard] == [
        (Banned, scene.ann.id),
        (Unbanned, scene.ann.id),
        (Banned, scene.bob.id),
        (Banned, cy.id),
        (Unbanned, cy.id),
    ]
    assert [x.until == FOREVER for x in heard if isinstance(x, Banned)] == [True, False, True]


async def test_a_hanging_listener_delays_nobody_and_its_queue_is_bounded(
    install, hear, scene, monkeypatch, caplog
):
    monkeypatch.setattr(listeners, "MOST_IN_A_QUEUE", 2)
    let_go, started = asyncio.Event(), []

    @on(Message)
    async def stuck(message, context):
        started.append(message)
        await let_go.wait()

    install("feature", "stuck", stuck)
    await scene.start()
    for number in range(5):
        scene.group.say(scene.group.member(f"M{number}"), f"hello {number}")
        await scene.telegram.drained()
    bad = scene.group.say(scene.ann, BAD)
    await scene.telegram.until(lambda: scene.group.is_deleted(bad))
    assert len(started) == 1
    let_go.set()
    await scene.bot.settled()
    assert len(started) == 3
    assert "stuck is too slow" in caplog.text


async def test_a_listener_that_fails_is_reported_without_the_members_text(
    install, scene, monkeypatch, caplog, capsys
):
    monkeypatch.setattr("modbot.moderation.state.features.LONGEST_CALL", 0.01)

    @on(Message)
    async def broken(message, context):
        if message.text == "hang":
            await asyncio.Event().wait()
        raise ValueError(message.text)

    install("feature", "broken", broken)
    await scene.start()
    await scene.say(scene.ann, "hang")
    await scene.say(scene.ann, "my private words")
    assert "The feature broken failed: it did not end" in caplog.text
    assert "The feature broken failed: ValueError at" in caplog.text
    assert "private words" not in caplog.text + capsys.readouterr().err


async def test_a_listener_hears_on_after_an_error_that_is_no_exception():
    class Halt(BaseException): ...

    @on(Message)
    async def repeat(message, context):
        if message.text == "halt":
            raise Halt
        await context.post(message.room, message.text)

    async with ChatRoom(plugins=[repeat]) as room:
        await room.say("halt")
        await room.say("hello")
        assert [card.lines for card in room.cards()] == [(("hello",),)]


async def test_a_queue_full_of_joins_still_takes_a_lifted_ban(install, scene, monkeypatch, caplog):
    monkeypatch.setattr(listeners, "MOST_IN_A_QUEUE", 1)
    let_go, lifted = asyncio.Event(), []

    @on(Joined)
    async def look_up(event, context):
        await let_go.wait()

    @on(Unbanned)
    async def withdraw(event, context):
        lifted.append(int(event.case.member))

    @on(Unbanned)
    async def release(event, context):
        let_go.set()

    install("feature", "slow", feature("slow", [look_up, withdraw]))
    install("feature", "release", release)
    await scene.start("extends: none")
    scene.group.ban(scene.bob, by=scene.mod)
    await scene.bot.settled()
    for name in ("Cy", "Di", "Ed"):
        scene.group.join(scene.telegram.user(name))
        await scene.telegram.drained()
    assert "slow is too slow" in caplog.text
    scene.group.remove(scene.bob, by=scene.mod)
    await scene.bot.settled()
    assert lifted == [scene.bob.id]
