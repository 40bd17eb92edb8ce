"""A held member goes free when the gate is turned off, or a moderator unmutes them."""

import pytest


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
