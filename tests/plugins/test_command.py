"""`@command`: its declaration, its options, its rights and its faults, and `/help`."""

import asyncio
import re
from datetime import timedelta
from pathlib import Path
from typing import Literal

import pytest

from modbot import Button, Card, Member, command, feature
from modbot.commands.anonymous import CLAIM
from modbot.commands.registry import BUILT_IN
from modbot.config.warnings import warnings_about
from modbot.errors import InputError
from modbot.moderation.state import features
from modbot.plugins.command import RESERVED
from modbot.plugins.registry import registered
from modbot.testing import ChatRoom
from tests.harness.configs import config_from


@command()
async def give(
    call,
    context,
    member: Member,
    length: timedelta | None = None,
    count: int = 1,
    side: Literal["a", "b"] = "a",
    share: "float | None" = None,
):
    """Give something."""
    return f"{member.name} {length} {count} {side} {share}"


@command()
async def remind(call, context, length: timedelta | None, note: str):
    """Remind."""
    return f"{length} {note}"


@command(right="kick")
async def shoo(call, context):
    """Shoo."""
    return f"by {call.caller.id} in {call.room.id}"


@command()
async def privacy(call, context):
    """Our own notice."""
    return "Ours."


def text(cards):
    return "\n".join("".join(map(str, line)) for card in cards for line in card.lines)


def listed(cards):
    return set(re.findall(r"(?m)^/(\w+)", text(cards)))


async def test_a_line_gives_each_option_its_value_or_gets_one_sentence():
    answers = {
        "/give @bob": "bob None 1 a None",
        "/give @bob 1h 30m -2 B 0,5": "bob 1:30:00 -2 b 0.5",
        "/give @bob b": "bob None 1 b None",
        "/give": "Mention a member for “member” or reply to their message, as in: /give @name",
        "/give @bob 1h x": "Give a whole number for “count”, as in: /give @name 30m 3",
        "/give @bob 1h 2 c": "Choose one of a, b for “side”, as in: /give @name 30m 3 a",
        "/give @bob a 1e999": "Give a number for “share”, as in: /give @name 30m 3 a 2.5",
        "/give @bob a 1 more": "Use it like this: /give @name 30m 3 a 2.5",
        "/remind buy milk": "None buy milk",
        "/remind 5m 2 eggs": "0:05:00 2 eggs",
        "/remind 5q eggs": "Give a time with a unit for “length”, as in: /remind 30m note",
        "/remind 5m": "Write something for “note”, as in: /remind 30m note",
    }
    async with ChatRoom(plugins=[give, remind]) as room:
        assert {line: text(await room.command(line)) for line in answers} == answers


async def test_the_right_is_checked_on_every_use_and_help_follows_it():
    async with ChatRoom(plugins=[shoo, give]) as room:
        mod = room.moderator(rights=["moderate", "kick"])
        assert text(await room.command("/shoo", by=mod)) == "by mod in general"
        shown = listed(await room.command("/help", by=mod))
        assert {"shoo", "give", "kick", "queue", "help"} <= shown
        assert not shown & {"ban", "spam", "mute", "settings", "card"}
        room.moderator(rights=["moderate"])
        assert text(await room.command("/shoo", by=mod)).startswith("Only those who may")
        members = {"help", "appeal", "strikes", "privacy", "report", "verify", "give"}
        assert listed(await room.command("/help")) == members
        assert "give" not in listed(await room.command("/help", room=None))
        assert text(await room.command("/give @bob", room=None)).startswith("Use this in a")


async def test_where_it_is_off_it_neither_runs_nor_shows_nor_hides_a_built_in():
    off = "{features: {give: off, privacy: off}}"
    config = f'communities: {{"memory:test": {{rooms: {{quiet: {off}}}}}}}'
    async with ChatRoom(config, plugins=[give, privacy]) as room:
        assert text(await room.command("/privacy")) == "Ours."
        assert "It keeps" in text(await room.command("/privacy", room="quiet"))
        assert "switched off" in text(await room.command("/give @bob", room="quiet"))
        assert "give" not in listed(await room.command("/help", room="quiet"))


def test_hiding_a_built_in_is_a_warning_and_a_clash_of_plugins_an_error():
    with registered(privacy):
        [warning] = warnings_about(config_from(""))
        assert "/privacy of the feature 'privacy' replaces the built-in" in warning
        clash = pytest.raises(InputError, match="both have the command /privacy")
        with registered(feature("other", [privacy])), clash:
            config_from("")


def test_the_names_that_only_buttons_send_are_reserved():
    unlisted = {x.declaration.name for x in BUILT_IN if not x.is_listed}
    assert unlisted | {CLAIM, "start"} == RESERVED


@pytest.mark.parametrize(
    ("outcome", "told"),
    [
        (KeyError("a secret"), "KeyError at"),
        (7, "not int"),
        (Card(lines=((7,),)), "Anchor, not int"),
        (Card(lines=("Hello",)), "is a tuple"),
        (Card(), "a title or some text"),
        (Card(buttons=(Button(label="Go", command="Go!"),)), "a button's command is"),
        (Card(buttons=(Button(label="Go", command="go"),) * 2), "different commands"),
    ],
)
async def test_a_fault_gets_the_caller_a_sentence_and_the_operator_the_cause(outcome, told, caplog):
    @command()
    async def faulty(call, context):
        """Fail."""
        if isinstance(outcome, Exception):
            raise outcome
        return outcome

    async with ChatRoom(plugins=[faulty]) as room:
        assert text(await room.command("/faulty")) == "That did not work. Please try again."
    assert told in caplog.text


async def test_one_that_hangs_holds_up_no_other_command_of_its_caller(monkeypatch):
    monkeypatch.setattr(features, "LONGEST_CALL", 0.5)
    entered, order = asyncio.Event(), []

    @command()
    async def hang(call, context):
        """Hang."""
        entered.set()
        try:
            await asyncio.Event().wait()
        finally:
            order.append("given up")

    @command()
    async def quick(call, context):
        """Answer."""
        order.append("quick")

    async with ChatRoom(plugins=[hang, quick]) as room:
        hanging = asyncio.create_task(room.command("/hang"))
        await entered.wait()
        assert text(await room.command("/quick")) == "Done."
        assert text(await hanging).startswith("That did not work")
    assert order == ["quick", "given up"]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("def a(call, context): 'A.'", "write `async def`"),
        ("async def a(call): 'A.'", "`call, context`"),
        ("async def a(call, context): pass", "give it a docstring"),
        (f"async def a(call, context): '{'a' * 101}'", "101 characters"),
        ("async def Shout(call, context): 'A.'", "its name must be"),
        ("async def start(call, context): 'A.'", "own buttons"),
        ("async def a(call, context, b): 'A.'", "give `b` one of the types"),
        ("async def a(call, context, b: bool): 'A.'", "give `b` one of the types"),
        ("async def a(call, context, b: int | str): 'A.'", "give `b` one of the types"),
        ("async def a(call, context, b: 'Nobody'): 'A.'", "the type of `b` cannot be read"),
        ("async def a(call, context, *b: str): 'A.'", "an ordinary parameter"),
        ("async def a(call, context, B: str): 'A.'", "the parameter `B`"),
        ("async def a(call, context, b: Literal['x y']): 'A.'", "one word"),
        ("async def a(call, context, b: Literal[1]): 'A.'", "one word"),
    ],
)
def test_what_cannot_work_is_an_error_at_load_with_its_line(source, said):
    opening = "from typing import Literal\nfrom modbot import command\n@command()\n"
    Path("own.py").write_text(opening + source)
    with pytest.raises(InputError, match=f"own.py:3: .*{re.escape(said)}"):
        config_from("plugins: [own.py]")


def test_a_right_that_does_not_exist_is_an_error():
    with pytest.raises(TypeError, match="`right` must be one of moderate, mute"):
        command(right="admin")(shoo.handlers[0].function)
