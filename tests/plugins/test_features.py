"""How features are found, what a wrong one is told, and whose name wins."""

from pathlib import Path

import pytest

from modbot import Answer, Joined, Provider, Reacted, Settings, Verdict, every, feature, on
from modbot.config.load import load_config
from modbot.errors import InputError
from modbot.plugins import registry
from modbot.testing import ChatRoom, text_of
from modbot.values import job_kinds
from tests.harness.command import finish
from tests.harness.platforms import BAD, LIBRARIES, always

BROKEN = """\
from modbot import Message, detector, every, on

@detector()
async def judge(message, context):
    raise ValueError("the detector's words")

@on(Message)
async def hear(message, context):
    raise ValueError("the listener's words")
"""

PURGE = """\
from modbot import action

@action()
async def purge(case, context):
    await context.post(case.room, "my own purge")
"""


async def test_check_and_demo_show_the_traceback(fork):
    Path("mine.py").write_text(BROKEN)
    Path("modbot.yaml").write_text("plugins: [mine.py]")
    checked = str(await finish(await fork("check", "hello")))
    assert 'mine.py", line 5, in judge' in checked
    played = str(await finish(await fork("demo"), "hello\n"))
    assert 'mine.py", line 9, in hear' in played


async def test_an_operators_action_wins_over_a_later_built_in(caplog):
    Path("mine.py").write_text(PURGE)
    async with ChatRoom(f"plugins: [mine.py]\n{LIBRARIES}{always('purge')}") as room:
        assert not room.is_deleted(await room.say(BAD))
        assert [card.lines for card in room.cards()] == [(("my own purge",),)]
        [case] = await room.cases()
    assert (case.has("purge"), case.did("purge"), case.has(job_kinds.PURGE)) == (True, True, False)
    assert "your action 'purge' replaces the built-in one" in caplog.text


def test_a_features_parts_are_no_plugins_by_themselves(guide, modbot):
    Path("modbot.yaml").write_text("plugins: [reminders.py]")
    listed = modbot("plugins").out
    assert "  reminders: Post a reminder later." in listed
    assert "  remind:" not in listed


def test_a_wrong_declaration_says_what_is_expected():
    class Own(Settings): ...

    async def hear(event, context): ...

    async def tick(context): ...

    with pytest.raises(TypeError, match="takes one of Joined"):
        on(Reacted)
    with pytest.raises(TypeError, match="takes a length of time"):
        every(hear)
    with pytest.raises(TypeError, match="must be an `async def`"):
        on(Joined)(lambda event, context: None)
    with pytest.raises(TypeError, match=r"write `async def hear\(context\)`"):
        every("1d")(hear)
    with pytest.raises(TypeError, match=r"write `async def tick\(event, context\)`"):
        on(Joined)(tick)
    with pytest.raises(TypeError, match="settings of its own"):
        feature("whole", [on(Joined, settings=Own)(hear)])


async def test_the_purge_command_deletes_though_an_operators_action_has_its_name():
    Path("mine.py").write_text(PURGE)
    async with ChatRoom("plugins: [mine.py]") as room:
        for command, author in [("/purge", "ann"), ("/spam", "bob")]:
            said = await room.say("hello", author=author)
            await room.command(f"{command} @{author}", by=room.moderator())
            assert room.is_deleted(said)
        assert "my own purge" not in text_of(*room.cards())


async def test_an_action_named_like_one_of_the_bots_own_jobs_does_not_take_those_over():
    Path("mine.py").write_text(PURGE.replace("def purge", "def purged"))
    async with ChatRoom(f"plugins: [mine.py]\n{LIBRARIES}{always('purged')}") as room:
        said = await room.say("hello")
        await room.command("/purge @ann", by=room.moderator())
        assert room.is_deleted(said)
        assert not room.is_deleted(await room.say(BAD))
        assert text_of(*room.cards()).count("my own purge") == 1


def test_two_packages_with_one_name_are_an_error_once_it_is_used(monkeypatch):
    for package in ("one", "two"):
        folder = Path(f"{package}-1.0.dist-info")
        folder.mkdir()
        (folder / "METADATA").write_text(f"Name: {package}\nVersion: 1.0\n")
        (folder / "entry_points.txt").write_text(f"[modbot.detectors]\njudge = {package}:judge\n")
        Path(f"{package}.py").write_text(BROKEN)
    monkeypatch.syspath_prepend(Path.cwd())
    registry._known.cache_clear()
    registry._entry_points.cache_clear()
    load_config(Path("modbot.yaml"), text="")
    with pytest.raises(InputError, match="'judge' is in the packages one and two"):
        load_config(Path("modbot.yaml"), text="detectors: {judge: on}")


async def test_a_plugin_keeps_an_attribute_of_its_own_that_is_named_proxy():
    class Relayed(Provider[Settings]):
        @property
        def proxy(self):
            return "Relayed"

        async def moderate(self, request):
            return Answer(verdict=Verdict.block(self.proxy))

    config = "providers: [relayed]\nrules: [{name: no, when: {label: Relayed}, do: [delete]}]"
    async with ChatRoom(config, plugins=[Relayed]) as room:
        assert room.is_deleted(await room.say("hello there"))
