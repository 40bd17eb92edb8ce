"""Sanctions on a platform that fails, limits the bot, or cannot reach a member who has left."""

from datetime import timedelta

import pytest

from modbot.moderation.actions import private_messages, warn
from tests.harness.platforms import BAD, always, job
from tests.standins.telegram.methods import ApiError

BAD_GATEWAY = ApiError(502, "Bad Gateway")


async def test_a_ban_that_is_tried_again_does_not_undo_a_later_unban(scene, clock):
    await scene.start()
    await scene.privately(scene.ann, "/start")
    scene.telegram.fail("banChatMember", BAD_GATEWAY)
    await scene.decide("/ban", scene.ann)
    await scene.decide("/unban", scene.ann)
    clock.skip(minutes=5)
    banned, _ = await scene.bot.settled()

    assert job(banned, "ban").status == "cancelled"
    assert await scene.say(scene.ann, "still here") is False
    assert "not carried out" in scene.telegram.inboxes[scene.ann][-1]["text"]


async def test_an_unmute_that_is_tried_again_does_not_undo_a_later_mute(scene, clock):
    await scene.start()
    await scene.decide("/mute", scene.ann, "1d")
    scene.telegram.fail("restrictChatMember", BAD_GATEWAY)
    await scene.decide("/unmute", scene.ann)
    await scene.decide("/mute", scene.ann, "1h")
    clock.skip(minutes=5)
    await scene.bot.settled()

    assert (
        timedelta(minutes=54)
        < scene.group.muted_until(scene.ann) - clock.now()
        < timedelta(hours=1)
    )


@pytest.mark.parametrize("join_is_seen", [True, False])
async def test_a_mute_pardoned_in_their_absence_is_lifted_on_return(
    discord, server, on_discord, clock, join_is_seen
):
    alice, mod = server.member(), server.moderator()
    discord.server().member(alice.user)  # Without a server in common, no DM would arrive.
    bot = await on_discord(always("delete, {mute: 1d}"))
    alice.say(BAD)
    await bot.settled()
    alice.leave()
    await mod.command("pardon", case=1)
    await bot.settled()
    assert "only when you return" in alice.dms[1].text

    alice = (server.join if join_is_seen else server.member)(alice.user)
    assert alice.muted_until
    clock.skip(minutes=0 if join_is_seen else 6)
    await bot.settled()

    assert not alice.muted_until


async def test_a_limit_on_private_chats_does_not_hold_up_a_ban(
    discord, server, on_discord, monkeypatch
):
    for module in (private_messages, warn):
        monkeypatch.setattr(module, "LONGEST_WAIT", 0.1)
    alice, mod = server.member(), server.moderator("maria")
    bot = await on_discord()
    for _ in range(5):
        discord.throttle("open_dm", 25)

    await mod.command("ban", member=alice, reason="scam links")
    await bot.settled()

    assert alice.banned
    assert discord.called("ban")[0].reason == f"modbot case 1, by maria ({mod.id}): scam links"


async def test_raiders_are_banned_without_private_notices(discord, server, on_discord):
    raiders = [server.member(f"raider{number}") for number in range(20)]
    bot = await on_discord(always("delete, ban"))
    for raider in raiders:
        raider.say(BAD)
    await bot.settled()

    assert all(raider.banned for raider in raiders)
    assert len(discord.called("open_dm")) < 10


async def test_notices_have_a_budget_and_stop_in_a_lockdown(server, on_discord, clock, monkeypatch):
    monkeypatch.setattr(private_messages, "_MOST_AN_HOUR", 2)
    mod, members = server.moderator(), [server.member(f"m{number}") for number in range(5)]
    bot = await on_discord(always("delete, {mute: 1h}"))

    async def is_told(member):
        member.say(BAD)
        await bot.settled()
        assert member.muted_until
        return bool(member.dms)

    assert [await is_told(member) for member in members[:3]] == [True, True, False]
    clock.skip(minutes=61)
    assert await is_told(members[3])
    await mod.command("lockdown", state="on")
    assert not await is_told(members[4])


@pytest.mark.parametrize("commands", [["/kick"], ["/ban", "/unban"]])
async def test_a_mute_outlives_a_removal_from_a_telegram_group(scene, commands):
    await scene.start()
    await scene.decide("/mute", scene.ann, "1d")
    until = scene.group.muted_until(scene.ann)

    for command in commands:
        await scene.decide(command, scene.ann)

    assert abs(scene.group.muted_until(scene.ann) - until) < timedelta(seconds=3)


async def test_a_mute_that_was_reported_as_failed_does_not_come_later(
    discord, server, on_discord, clock
):
    alice, mod = server.member(), server.moderator()
    bot = await on_discord()
    discord.fail("edit_member")
    await mod.command("mute", member=alice, length="1d")
    await bot.settled()
    alice.leave()
    clock.skip(minutes=1)
    [case] = await bot.settled()
    assert job(case, "mute").status == "failed"

    await mod.command("unban", member=alice)
    await bot.settled()
    alice = server.join(alice.user)
    await bot.settled()

    assert not alice.muted_until


async def test_the_audit_log_names_every_case_of_a_bulk_deletion(
    discord, server, on_discord, clock
):
    bot = await on_discord(always("delete"))
    discord.fail("delete", times=50)
    for n in range(2):
        server.member(f"member{n}").say(f"{BAD} {n}")
        await bot.settled()

    clock.skip(minutes=2)
    await bot.settled()

    assert discord.called("bulk_delete")[-1].reason == "modbot cases 1, 2: no-coins"
