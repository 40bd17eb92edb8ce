"""Plugins that cannot be loaded, raise or hang."""

import asyncio
from pathlib import Path

import pytest

from modbot import Provider, Verdict, action, detector
from modbot.errors import InputError
from modbot.judging import detector_runner, provider_chain
from modbot.testing import ChatRoom
from tests.harness.configs import config_from

INSULT = "you are a fucking idiot"


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("x = (", "mine.py:1: SyntaxError"),
        ("\nimport nothing_of_the_kind", "mine.py:2: ModuleNotFoundError"),
        ("x = 1", "defines no detector"),
        (
            "from modbot import action\n@action()\nasync def ban(c, x): ...",
            "another action is named 'ban'",
        ),
    ],
)
def test_a_file_that_cannot_be_loaded_is_named(code, said):
    Path("mine.py").write_text(code)
    with pytest.raises(InputError, match=rf"modbot.yaml:2: plugins\[0\]: .*{said}"):
        config_from("\nplugins: [mine.py]")


@pytest.mark.parametrize("hangs", [False, True])
async def test_moderation_goes_on(hangs, monkeypatch, caplog):
    monkeypatch.setattr(detector_runner, "_LONGEST_INSPECTION", 0.05)
    monkeypatch.setattr(provider_chain, "_LONGEST_WAIT", 0.05)
    calls = []

    async def misbehave(*_):
        calls.append(1)
        await asyncio.Event().wait() if hangs else {}["a member's text"]

    class BrokenProvider(Provider):
        moderate = misbehave

    @action()
    async def failing(case, context):
        raise KeyError("a member's text")

    config = """
        providers: [broken]
        detectors: {misbehave: }
        rules: [{name: r, when: {}, do: [failing, delete]}]
        """
    async with ChatRoom(config, plugins=[BrokenProvider, detector()(misbehave), failing]) as room:
        for author in ("ann", "bob"):
            assert room.is_deleted(await room.say(f"{INSULT}, {author}", author=author))

    assert len(calls) == (2 if hangs else 4)
    for name in ("provider broken", "detector misbehave", "action failing"):
        assert f"The {name} failed" in caplog.text
    assert "member's text" not in caplog.text


@pytest.mark.parametrize("fault", [SystemExit, asyncio.CancelledError])
async def test_a_plugin_that_exits_or_answers_wrongly_stops_nothing(fault, caplog):
    @detector()
    async def quitter(message, context):
        raise fault

    class Careless(Provider):
        async def moderate(self, request):
            return Verdict()

    config = "detectors: {quitter: {}}\nproviders: [careless]"
    async with ChatRoom(config, plugins=[quitter, Careless]) as room:
        assert room.is_deleted(await room.say(INSULT))
    assert "quitter failed" in caplog.text
    assert "careless failed: it must return an Answer" in caplog.text
