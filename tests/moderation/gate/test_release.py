"""A held member goes free when the gate is turned off, or a moderator unmutes them."""

import pytest

from modbot.values.job_kinds import LOCKDOWN
from tests.harness.platforms import BAD, always


@pytest.mark.parametrize("minutes_held", [0, 11])
async def test_turning_the_gate_off_frees_those_it_holds(scene, clock, minutes_held):
    await scene.start("gate: always")
    scene.group.join(new := scene.telegram.user("New"))
    await scene.bot.settled()
    clock.skip(minutes=minutes_held)
    await scene.bot.settled()
    await scene.bot.stop()

    await scene.start("gate: off")
    [case] = await scene.bot.settled()

    assert (scene.group.muted_until(new), case.status) == (None, "passed")


async def test_a_lockdown_holds_with_the_gate_off_even_once_it_has_ended(scene):
    await scene.start("gate: off")
    await scene.decide("/lockdown on")
    scene.group.join(new := scene.telegram.user("New"))
    await scene.decide("/lockdown off")

    await scene.bot.upkeep.tidy()
    await scene.bot.settled()

    assert scene.group.muted_until(new)


async def test_unmute_frees_a_member_whose_messages_are_withheld(server, on_discord):
    mod, bot = server.moderator(), await on_discord("gate: always")
    new = server.join()
    await bot.settled()

    await mod.command("unmute", member=new)
    sent = new.say("hello")
    await bot.settled()

    assert not sent.deleted


async def test_a_lockdown_that_waits_for_another_try_ends_with_lockdown_off(scene, clock):
    telegram, group = scene.telegram, scene.group
    await scene.start()
    telegram.fail("sendMessage", (502, "Bad Gateway"), times=200)
    for n in range(22):
        group.join(telegram.user(f"Raider{n}"))
    cases = await scene.bot.settled()
    assert {job.status for case in cases for job in case.jobs_of(LOCKDOWN)} == {"due"}

    telegram.recover()
    await scene.decide("/lockdown off")
    clock.skip(minutes=5)
    await scene.bot.settled()
    group.join(late := telegram.user("Late"))
    await scene.bot.settled()

    assert not group.muted_until(late)


async def test_a_challenge_ends_with_the_last_case_that_demands_it(scene):
    await scene.start(always("delete, challenge"))
    await scene.say(scene.ann, BAD)
    await scene.say(scene.ann, f"{BAD} again")
    first, second = (case.id for case in await scene.bot.cases() if case.rule == "no-coins")

    await scene.decide("/pardon", first)
    assert scene.group.muted_until(scene.ann)
    await scene.overturn(scene.ann, second)

    assert not scene.group.muted_until(scene.ann)
