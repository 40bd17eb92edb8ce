"""Plugins written against release 0.1.0 still work."""

import json
import runpy
import shutil
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from modbot.testing import ChatRoom
from tests.harness.platforms import BAD, LIBRARIES, always
from tests.store import history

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


async def test_the_work_that_the_release_left_at_a_kill_is_done(scene, clock, monkeypatch):
    """Ann had three strikes and a mute, her third `tally` was due, and Bob's message was kept."""
    mute_ends = datetime(2026, 12, 21, 12, 21, 40, tzinfo=UTC)
    clock.skip(seconds=(mute_ends - timedelta(minutes=50) - clock.now()).total_seconds())
    monkeypatch.setenv("MODBOT_KEY", history.KEY)
    history.restore(RELEASED / "killed.sql", Path("modbot.db"))
    group, ann = scene.group, scene.ann
    while (kept := group.compose(scene.bob, "hello"))["message_id"] < 7:  # The kept one's id.
        pass
    group.restrict(ann, until=mute_ends)

    await scene.start("plugins: [modbot_lottery.py, tally.py]\nproviders: [lottery]")
    *anns, bobs = await scene.bot.settled()
    assert (bobs.evidence.text, group.is_deleted(kept)) == ("You won the JACKPOT", True)
    key = ("action tally", group.community, anns[0].member, "cases")
    assert json.loads(await scene.bot.store.read(lambda tx: tx.plugin_values.get(key))) == [1, 2, 3]
    assert (group.muted_until(ann), anns[2].did("unmute")) == (mute_ends, False)

    clock.skip(hours=1)
    await scene.say(ann, BAD)
    cases = await scene.bot.cases()
    assert (cases[2].did("unmute"), cases[-1].total_strikes) == (True, 4)
