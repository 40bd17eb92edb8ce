"""The whole bot on an adapter that has only `run`, `post` and `delete`, or a little more."""

import contextlib
from dataclasses import replace

import pytest

from modbot import Adapter, Invocation, Message, Room, on
from modbot.testing import ChatRoom, member, text_of
from modbot.testing.adapter import MemoryAdapter
from modbot.testing.builders import COMMUNITY

OPTIONAL = {"edit", "powers", "audit", "tell", "restraints", "require"}
OPTIONAL |= {"mute", "unmute", "kick", "ban", "unban"}
LINK = "see https://example.org"


def links(actions):
    return f"rules: [{{name: no-links, when: {{has: link}}, do: [{actions}], strikes: 1}}]\n"


@pytest.fixture
async def start(monkeypatch):
    """`await start(yaml, *methods)` gives a room whose adapter has only those optional methods."""
    async with contextlib.AsyncExitStack() as exits:

        async def start(config, *methods, plugins=()):
            for name in OPTIONAL - set(methods):
                monkeypatch.delattr(MemoryAdapter, name)
            return await exits.enter_async_context(
                ChatRoom(config, plugins=plugins, review_room="mods")
            )

        yield start


async def jobs(room, status):
    return [j.order.name for case in await room.cases() for j in case.jobs if j.status == status]


def test_three_methods_are_required():
    assert Adapter.__abstractmethods__ == {"run", "post", "delete"}


async def test_it_deletes_warns_and_posts_a_card_for_each_case(start):
    room = await start(links("delete, warn, escalate"))
    for number in range(2):
        assert room.is_deleted(await room.say(f"{LINK}/{number}"))

    assert len(room.cards()) == len(room.cards("mods")) == 2
    assert "your message" in text_of(room.cards()[0])
    assert not room.cards()[0].buttons
    assert "appeal" not in text_of(*room.cards()).lower()
    assert await jobs(room, "failed") == await jobs(room, "due") == []


@pytest.mark.parametrize(
    ("order", "methods", "missing"),
    [
        ("{mute: 1h}", [], "mute"),
        ("{mute: 1h}", ["mute"], "unmute"),
        ("kick", ["tell", "require"], "kick"),
        ("ban", ["tell", "require", "ban"], "unban"),
        ("challenge", [], "powers"),
    ],
)
async def test_what_cannot_be_done_is_told_once_and_never_to_the_member(
    start, caplog, order, methods, missing
):
    room = await start(links(f"delete, warn, {order}"), *methods)
    for name in ("ann", "bob"):
        assert room.is_deleted(await room.say(f"{LINK}/{name}", author=name))
        await room.skip(hours=2)

    [report] = room.cards("mods")
    assert f"its adapter has no `{missing}`" in text_of(report)
    assert sum(f"`{missing}`" in line for line in caplog.messages) == 1
    assert len(room.cards()) == 2
    assert not any(word in text_of(*room.cards()) for word in ("mute", "ban", "kick"))
    assert not any([room.cards("ann"), room.muted_until("ann"), room.banned_until("ann")])
    assert await jobs(room, "due") == []


async def test_a_whole_adapter_is_not_remarked_on(caplog):
    async with ChatRoom():
        assert "leaves out" not in caplog.text


async def test_nobody_is_held_where_no_moderator_could_let_them_in(start):
    names = "rules: [{name: names, when: {about: name}, do: [challenge]}]\n"
    room = await start("gate: always\nlibraries: {bad: {words: [examplecoin]}}\n" + names)
    for newcomer in (member("bob"), replace(member("eve"), name="examplecoin")):
        await room.join(newcomer)
        assert not room.is_deleted(await room.say(f"hi from {newcomer.id}", author=newcomer))

    assert not room.cards()
    assert len(room.cards("mods")) == 1


async def test_without_mute_or_kick_a_held_member_ends_with_the_moderators(start):
    room = await start("gate: always\nchallenge: {at_deadline: kick}", "powers")
    await room.join("bob")
    assert room.is_deleted(await room.say("hello", author="bob"))
    await room.skip(days=1)

    assert room.cards("mods")
    await room.command("/queue dismiss 1", by=room.moderator())

    assert not room.is_deleted(await room.say("hello again", author="bob"))
    assert await jobs(room, "failed") == []


async def test_a_mute_is_imposed_and_undone_without_restraints(start):
    room = await start(links("delete, {mute: 1h}"), "powers", "mute", "unmute")
    await room.say(LINK)
    assert room.muted_until("ann")
    assert "muted" in text_of(*room.cards())

    await room.press(room.cards()[0], "Appeal", answer="A mistake.")
    await room.command("/appeals accept 1", by=room.moderator())

    assert not room.muted_until("ann")


@pytest.mark.parametrize(
    ("line", "methods", "missing"),
    [
        ("/warn @bob", [], "powers"),
        ("/appeal", [], "powers"),
        ("/setup", ["powers"], "audit"),
        ("/mute @bob 1h", ["powers"], "mute"),
        ("/unmute @bob", ["powers", "mute"], "unmute"),
        ("/kick @bob", ["powers"], "kick"),
        ("/ban @bob", ["powers"], "ban"),
    ],
)
async def test_a_command_that_needs_more_says_what(start, line, methods, missing):
    room = await start("", *methods)

    assert f"has no `{missing}`" in text_of(*await room.command(line, by=room.moderator()))
    assert not await room.cases()


async def test_a_confidential_reply_that_cannot_be_private_is_withheld_with_the_reason(start):
    room, replies = await start(""), []

    async def respond(card):
        replies.append(card)

    where = {"platform": "memory", "community": COMMUNITY, "room": Room(id="general")}
    asks = {"command": "strikes", "caller": member(), "discreet": False, "respond": respond}
    await room.send(Invocation(id="1", **where, **asks))

    assert "has no `tell`" in text_of(*replies)


async def test_help_answers_without_powers(start):
    room = await start("")

    listed = text_of(*await room.command("/help"))

    assert "/strikes" in listed
    assert "/ban" not in listed


async def test_a_plugin_can_have_a_message_deleted_but_no_moderators(start):
    @on(Message)
    async def sweep(message, context):
        await context.sanction(message, "delete", reason="Quiet hours.")

    room = await start("", plugins=[sweep])
    assert room.is_deleted(await room.say("hello"))
    assert not room.is_deleted(await room.say("hello", author=room.moderator()))


async def test_a_plugin_that_writes_in_private_is_refused_with_the_reason(start, caplog):
    @on(Message)
    async def whisper(message, context):
        await context.tell(message.author, "psst")

    room = await start("", plugins=[whisper])
    await room.say("hello")
    assert "The feature whisper failed: I cannot write in private" in caplog.text
