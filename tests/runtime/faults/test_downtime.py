"""What was posted, or came due, while the bot was off."""

from datetime import timedelta
from unittest.mock import AsyncMock

from modbot_adapters.discord import DiscordAdapter, catch_up
from tests.harness.platforms import BAD, always, job


async def caught_up(bot, discord):
    behind = bot.platforms.adapters["discord"]._checkpoints._gaps
    while behind:  # Not `settled`, whose heartbeats would reach discord.py's limit.
        await bot.cases()
    return await bot.settled()


async def test_discord_is_caught_up_within_the_bound_and_never_from_before_the_first_start(
    discord, server, on_discord, clock
):
    ann, mod, thread = server.member(), server.moderator(), server.general.thread("plans")
    before = ann.say(f"{BAD} before the bot came")
    clock.skip(seconds=1)
    bot = await on_discord()
    await caught_up(bot, discord)
    await bot.stop()
    soon_after = ann.say(f"{BAD} an hour ago")
    clock.skip(hours=1)
    bot = await on_discord()
    await caught_up(bot, discord)
    await bot.stop()

    too_old = ann.say(f"{BAD} two days ago")
    clock.skip(days=2)
    chat = []
    for number in range(120):
        chat.append(ann.say(f"note {number}", off_spec=True))
        clock.skip(seconds=5)
    missed, exempt = [ann.say(BAD), ann.say(BAD, thread)], mod.say(BAD)
    cases = await caught_up(await on_discord(), discord)

    assert [case.message for case in cases] == [each.id for each in (soon_after, *missed)]
    assert all(each.deleted for each in (soon_after, *missed))
    assert not any(each.deleted for each in (before, too_old, exempt, *chat))


async def test_a_thread_named_while_the_bot_was_off_is_charged_to_whoever_named_it(
    discord, server, on_discord, clock
):
    ann, bob = server.member(), server.member("bob")
    await caught_up(bot := await on_discord(), discord)
    await bot.stop()
    clock.skip(seconds=1)
    opened, renamed = (server.general.thread(name, owner=bob) for name in (BAD, "plans"))
    ann.rename(renamed, BAD)

    cases = await caught_up(await on_discord(), discord)

    assert [(x.member, x.room) for x in cases] == [(bob.id, opened.id), (ann.id, renamed.id)]
    assert opened.name == renamed.name == "[removed]"


async def test_history_past_the_limit_is_counted_and_reported(
    discord, server, on_discord, clock, monkeypatch, caplog
):
    monkeypatch.setattr(catch_up, "_PAGE", 1)
    monkeypatch.setattr(catch_up, "_MOST_PAGES", 2)
    bot = await on_discord()
    await caught_up(bot, discord)
    await bot.stop()
    clock.skip(seconds=1)
    for number in range(3):
        server.member().say(f"note {number}")
    await caught_up(bot := await on_discord(), discord)
    assert bot.metric("modbot_dropped_total", platform="discord", cause="long history") == 1
    assert "went unjudged (long history)" in caplog.text


async def test_history_that_was_caught_up_is_not_read_again_after_a_kill(
    discord, server, on_discord, clock, monkeypatch
):
    await caught_up(bot := await on_discord(), discord)
    await bot.stop()
    clock.skip(seconds=1)
    read = server.member().say("hello")
    clock.skip(minutes=1)
    server.member().say("anybody here?")
    monkeypatch.setattr(DiscordAdapter, "close", AsyncMock())  # A kill leaves no time to save.
    await caught_up(bot := await on_discord(), discord)
    await bot.stop()

    await caught_up(await on_discord(), discord)

    assert int(discord.called("get_history")[-1].query["after"]) > int(read.id)


async def test_a_mute_that_comes_due_late_is_never_permanent(telegram, group, on_telegram, clock):
    telegram.fail("restrictChatMember", (502, "Bad Gateway"), times=2)
    bot = await on_telegram(always("{mute: 10m}"))
    late, too_late = group.member(), group.member()
    group.say(too_late, BAD)
    await bot.settled()
    await bot.stop()
    clock.skip(minutes=11)
    bot = await on_telegram(always("{mute: 10m}"))
    group.say(late, BAD)
    await bot.settled()
    await bot.stop()
    clock.skip(minutes=9, seconds=50)

    bot = await on_telegram()
    cases = await bot.settled()
    assert [job(case, "mute").status for case in cases] == ["skipped", "done"]
    assert group.muted_until(too_late) is None
    assert group.muted_until(late) < clock.now() + timedelta(minutes=2)
    clock.skip(seconds=11)
    await bot.settled()
    assert group.muted_until(late) is None


async def test_a_message_that_waits_for_a_look_up_is_not_lost_at_a_stop(
    discord, server, on_discord, clock
):
    await caught_up(bot := await on_discord(), discord)
    discord.throttle("get_member", 600)
    clock.skip(seconds=1)
    waiting = server.member().use_app(BAD)
    server.member().say("hello")
    await discord.until(lambda: discord.called("get_member"))
    await bot.settled()
    await bot.stop()
    await caught_up(await on_discord(), discord)
    assert waiting.deleted
