"""The examples of docs/plugins.md, as written there."""

import asyncio
import os
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import modbot as api
from modbot import testing
from modbot.testing import ChatRoom, text_of
from tests.harness.command import finish
from tests.harness.platforms import BAD, always
from tools import api_reference
from tools.settings_reference import PAGE, page


def test_the_detector_loads_from_its_file(guide, modbot):
    [verdict] = modbot("check", "HELLO EVERYBODY", "--json").objects
    assert (verdict["rule"], verdict["actions"]) == ("no-shouting", ["warn"])
    listed = modbot("plugins").out
    assert "shouting: Flag a long message" in listed
    assert "min_letters (20)  Shorter messages may shout." in listed


async def test_the_command_works_in_the_demo(guide, fork):
    Path("modbot.yaml").write_text("plugins: [dice.py]")
    out = (await finish(await fork("demo"), "/roll 20\n/help\n")).out
    assert " of 20." in out
    assert "[Again: /roll 20]" in out
    assert "/roll — Roll a die." in out


def test_the_command_is_listed_with_its_options(guide, modbot):
    Path("modbot.yaml").write_text("plugins: [dice.py]")
    assert "/roll [sides]  Roll a die." in modbot("plugins").out


@pytest.mark.parametrize("file", ["test_motto.py", "test_shouting.py"])
async def test_the_test_passes(guide, monkeypatch, tmp_path, file):
    monkeypatch.syspath_prepend(tmp_path)
    [test] = [f for name, f in runpy.run_path(file).items() if name.startswith("test_")]
    assert await test() is None


async def test_the_first_plugin_has_five_lines_and_works_in_the_demo(guide, fork):
    assert len(list(filter(None, Path("motto.py").read_text().splitlines()))) == 5
    Path("modbot.yaml").write_text("plugins: [motto.py]")
    assert "Be kind." in (await finish(await fork("demo"), "/motto\n")).out


def test_the_configs_without_a_file_are_valid(guide, modbot, monkeypatch):
    monkeypatch.setenv("WEBHOOK_SECRET", "a secret of some length")
    page = (Path(__file__).parents[2] / "docs" / "plugins.md").read_text("utf-8")
    configs = re.findall(r"(?ms)^```yaml\n(?!#)(.*?)^```", page)
    assert configs
    for config in configs:
        Path("modbot.yaml").write_text(f"plugins: [reminders.py]\n{config}")
        assert modbot("check", "hello", "--json").objects


async def test_the_actions_storage_is_its_own_lasts_and_is_forgotten(
    guide, telegram, group, on_telegram, modbot
):
    ann, other = group.member(), telegram.group()
    for _ in range(2):
        bot = await on_telegram("plugins: [tally.py]\n" + always("tally"))
        group.say(ann, BAD)
        await bot.settled()
        await bot.stop()
    bot = await on_telegram("plugins: [tally.py]")

    def stored(plugin, community):
        return bot.store.storage_backend.get((plugin, community, str(ann.id), "cases"))

    assert await stored("action tally", group.community) == "[1, 2]"
    assert await stored("action tally", other.community) is None
    await asyncio.to_thread(modbot, "forget", ann.id)
    assert await stored("action tally", group.community) is None


def test_the_provider_installs_as_a_package_of_its_own(guide, monkeypatch):
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--quiet"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *offline, "--target", "site", "."], check=True
    )
    monkeypatch.setenv("PYTHONPATH", str(Path("site").absolute()), prepend=os.pathsep)
    Path("modbot.yaml").write_text("providers: [lottery]")
    command = [sys.executable, "-P", "-m", "modbot", "check", "You won the JACKPOT"]
    out = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "provider lottery says Block Ad/Scam" in out


def test_the_adapter_passes_the_conformance_suite(guide):
    command = [sys.executable, "-m", "pytest", "-q", "-o", "asyncio_mode=auto", "test_board.py"]
    out = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "4 passed" in out


def test_the_api_reference_is_current_and_has_every_export():
    written = api_reference.PAGE.read_text("utf-8")
    assert written == api_reference.page(), "run: python -m tools.api_reference"
    assert set(re.findall(r"(?m)^### `(\w+)`", written)) == {*api.__all__, *testing.__all__}


def test_the_settings_reference_is_current():
    assert PAGE.read_text("utf-8") == page(), "run: python -m tools.settings_reference"


def test_every_key_in_the_reference_has_a_meaning():
    rows = [line.split("|") for line in page().splitlines() if line.startswith("| `")]
    assert rows
    assert [key for _, key, _, meaning, _ in rows if not meaning.split("One of")[0].strip()] == []


async def test_the_stored_call_rings_with_its_settings(guide):
    async with ChatRoom("plugins: [reminders.py]\nfeatures: {reminders: {opening: Psst}}") as room:
        await room.command("/remind 1h feed the cat")
        await room.skip(hours=1)
        assert text_of(*room.cards()) == "Psst feed the cat"


async def test_the_listener_greets_in_the_demo(guide, fork):
    Path("modbot.yaml").write_text("plugins: [hello.py]")
    said = str(await finish(await fork("demo"), "* cy joins\ncy: /motto\n"))
    assert said.count("Welcome, cy!") == 1
    assert "Be kind." in said
