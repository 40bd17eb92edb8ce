"""Plugins written against release 0.1.0 still work."""

import runpy
import shutil
from pathlib import Path

import pytest

from modbot.testing import ChatRoom
from tests.harness.platforms import BAD, LIBRARIES, always

RELEASED = Path(__file__).parent / "released"


@pytest.fixture(autouse=True)
def _examples(write_examples):
    write_examples(RELEASED / "guide.txt")


def test_the_detector_runs_with_its_config(modbot):
    [verdict] = modbot("check", "HELLO EVERYBODY", "--json").objects
    assert (verdict["rule"], verdict["actions"]) == ("no-shouting", ["warn"])


async def test_the_detectors_own_test_passes(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(tmp_path)
    await runpy.run_path("test_shouting.py")["test_a_shout_earns_a_short_mute"]()


async def test_the_provider_and_the_action_run():
    config = "plugins: [modbot_lottery.py, tally.py]\nproviders: [lottery]\n"
    async with ChatRoom(config + "rules: [{name: x, when: {label: Ad}, do: [tally]}]") as room:
        await room.say("You won the JACKPOT")
        [case] = await room.cases()
    assert (case.source, case.sub_label, case.did("tally")) == ("lottery", "Scam", True)


async def test_the_adapter_moderates_and_takes_commands(start_bot):
    shutil.copy(RELEASED / "board.py.txt", "board.py")
    config = "plugins: [board.py]\nplatforms: {board: {}}\n" + LIBRARIES
    bot = await start_bot(config + always("delete, warn, {mute: 1h}"))
    board = bot.platforms.adapters["board"]

    await board.say(BAD)
    assert {"delete m1", "mute 7", "post main"} <= set(board.done)
    for command in ("unmute", "kick", "ban", "unban"):
        await board.order(command, "7")
        assert f"{command} 7" in board.done
    assert board.done.count("respond") == 4
