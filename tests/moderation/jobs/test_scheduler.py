"""Stored jobs: retries, restarts, and sanctions that overlap."""

import asyncio
from datetime import timedelta

import pytest

from modbot import FOREVER, Settings, action
from modbot.values.job_kinds import DELETE
from modbot.values.new_job import new_job
from tests.harness.platforms import BAD, always
from tests.standins.telegram.methods import ApiError

BY_WORD = """
    extends: none
    rules:
      - {name: short, when: {keyword: short}, do: [{mute: 1h}]}
      - {name: long, when: {keyword: long}, do: [{mute: 40d}]}
      - {name: out, when: {keyword: out}, do: [kick]}
      - {name: week, when: {keyword: week}, do: [{ban: 1w}]}
      - {name: month, when: {keyword: month}, do: [{ban: 30d}]}
    communities:
      "%s":
        libraries: {words: {words: [short, long, out, week, month]}}
    """


def outcome(case, name):
    job = next(job for job in case.jobs if job.order.name == name)
    return job.status, job.detail


async def test_a_due_deletion_survives_a_restart(telegram, group, on_telegram, clock):
    bot = await on_telegram()
    telegram.fail("deleteMessages", ApiError(502, "Bad Gateway"))
    message = group.say(group.member(), "buy examplecoin")
    await bot.settled()
    assert not group.posts, "the warning waits to learn what happened"
    await bot.stop()

    clock.skip(minutes=1)
    [case] = await (await on_telegram()).settled()

    assert group.is_deleted(message)
    assert (outcome(case, "delete"), len(group.posts)) == (("done", ""), 1)


async def test_a_call_that_never_works_is_given_up_and_recorded(
    telegram, group, on_telegram, clock
):
    bot = await on_telegram()
    telegram.fail("deleteMessages", ApiError(502, "Bad Gateway"), times=100)
    group.say(group.member(), "buy examplecoin")
    for _ in range(32):
        [case] = await bot.settled()
        clock.skip(minutes=6)
    assert outcome(case, "delete")[0] == "failed"
    assert "removed" not in group.posts[0]["text"]


async def test_a_short_mute_does_not_shorten_a_long_one(group, on_telegram, clock):
    bot = await on_telegram(BY_WORD % group.community)
    ann = group.member()
    group.say(ann, "long")
    await bot.settled()
    end = group.muted_until(ann)
    group.say(ann, "short")

    assert outcome((await bot.settled())[1], "mute")[0] == "skipped"
    clock.skip(hours=2)
    await bot.settled()
    assert group.muted_until(ann) == end


@pytest.mark.parametrize("word", ["short", "out", "week"])
async def test_a_moderators_ban_stays(group, on_telegram, clock, word):
    bot = await on_telegram(BY_WORD % group.community)
    ann = group.member()
    group.say(ann, word)
    group.ban(ann)
    await bot.settled()
    clock.skip(days=8)
    await bot.settled()
    assert group.banned_until(ann) == FOREVER


async def test_a_mute_that_a_moderator_lengthened_is_not_lifted(group, on_telegram, clock):
    bot = await on_telegram(BY_WORD % group.community)
    ann = group.member()
    group.say(ann, "short")
    await bot.settled()
    group.restrict(ann)
    clock.skip(hours=2)
    await bot.settled()
    assert group.muted_until(ann) == FOREVER


async def test_a_mute_that_a_moderator_ended_does_not_come_back(group, on_telegram, clock):
    bot = await on_telegram(BY_WORD % group.community)
    ann = group.member()
    group.say(ann, "long")
    await bot.settled()
    group.demote(ann)
    group.say(ann, "short")
    await bot.settled()
    assert group.muted_until(ann) < clock.now() + timedelta(hours=2)


async def test_a_mute_outlasts_a_shorter_ban(group, on_telegram, clock):
    bot = await on_telegram(BY_WORD % group.community)
    ann = group.member()
    for word in ("long", "week"):
        group.say(ann, word)
        await bot.settled()
    clock.skip(days=8)
    await bot.settled()
    assert group.banned_until(ann) is None
    assert group.muted_until(ann) > clock.now() + timedelta(days=31)


async def test_a_mute_beyond_discords_limit_is_renewed(discord, start_bot, clock):
    server = discord.server()
    ann = server.member()
    bot = await start_bot(f"    platforms:\n      {discord.config}" + BY_WORD % server.community)
    ann.say("long")
    await discord.until(lambda: ann.muted_until)
    await bot.idle()
    for days, muted in [(27.999, True), (11, True), (2, False)]:
        clock.skip(days=days)
        await bot.idle()
        assert bool(ann.muted_until) is muted


async def test_a_timed_ban_on_discord_ends_with_the_last_case_that_holds_it(
    discord, start_bot, clock
):
    server = discord.server()
    ann = server.member()
    bot = await start_bot(f"    platforms:\n      {discord.config}" + BY_WORD % server.community)
    ann.say("week")
    ann.say("month")
    await discord.until(lambda: ann.banned)
    await bot.idle()
    for days, banned in [(8, True), (23, False)]:
        clock.skip(days=days)
        await bot.idle()
        assert ann.banned is banned


async def test_a_plugins_action_gets_the_case_and_its_settings(group, on_telegram, install):
    seen = []

    class Note(Settings):
        prefix: str

    @action(settings=Note)
    async def note(case, context):
        seen.append((context.settings.prefix, case.rule, case.did("delete")))

    install("action", "note", note)
    bot = await on_telegram(
        "actions: {note: {prefix: hi}}\nrules: [{name: mine, when: {}, do: [note, delete]}]"
    )
    group.say(group.member(), "buy examplecoin")
    await bot.settled()
    assert seen == [("hi", "mine", True)]


async def test_shadow_mode_stops_what_was_already_queued(telegram, group, on_telegram, clock):
    bot = await on_telegram(always("ban"))
    ann = group.member()
    telegram.fail("banChatMember", ApiError(502, "Bad Gateway"))
    group.say(ann, BAD)
    await bot.settled()
    await bot.stop()

    clock.skip(minutes=1)
    [case] = await (await on_telegram("mode: shadow")).settled()
    assert (outcome(case, "ban")[0], group.banned_until(ann)) == ("shadow", None)


async def test_a_notice_that_keeps_failing_does_not_stop_a_ban(telegram, group, on_telegram, clock):
    bot = await on_telegram(always("ban"))
    ann = group.member()
    telegram.fail("sendMessage", ApiError(500, "Internal Server Error"), times=3)
    group.say(ann, BAD)
    for _ in range(3):
        [case] = await bot.settled()
        clock.skip(seconds=10)
    assert group.banned_until(ann) == FOREVER
    assert "not delivered" in outcome(case, "notice")[1]


async def test_the_notice_of_a_ban_that_then_fails_is_taken_back(telegram, group, on_telegram):
    bot = await on_telegram(always("ban"))
    ann = group.member()
    telegram.inboxes[ann] = []
    telegram.fail("banChatMember", ApiError(400, "Bad Request: CHAT_ADMIN_REQUIRED"))
    group.say(ann, BAD)
    await bot.settled()
    assert "was not carried out" in telegram.inboxes[ann][-1]["text"]


async def test_a_job_cancelled_while_the_scheduler_looks_is_not_run(group, on_telegram):
    bot = await on_telegram()
    group.say(group.member(), BAD)
    innocent = group.say(group.member(), "hello")
    [case] = await bot.settled()
    peek = bot.store.peek

    async def peek_then_cancel(query):
        found = await peek(query)
        await bot.store.write(lambda tx: tx.jobs.cancel_all(group.community, [DELETE], ""))
        return found

    bot.store.peek = peek_then_cancel
    deletion = new_job(DELETE, case, target=str(innocent["message_id"]), room=case.room)
    await bot.store.write(lambda tx: tx.jobs.add(case, [deletion], bot.clock.now()))

    [case] = await bot.settled()
    assert (case.jobs[-1].status, group.is_deleted(innocent)) == ("cancelled", False)


async def test_in_a_flood_of_many_rooms_a_new_deletion_does_not_overtake_those_that_wait(
    discord, server, on_discord, monkeypatch
):
    rooms, ann = [server.channel(f"room-{number}") for number in range(26)], server.member()
    bot = await on_discord("extends: none\nrules: [{name: all, when: {}, do: [delete]}]")
    adapter, called, may_delete = bot.platforms.adapters["discord"], [], asyncio.Semaphore(0)
    delete, committed = adapter.delete, asyncio.Event()

    async def delete_when_allowed(community, room, messages, reason):
        called.append(room)
        await may_delete.acquire()
        return await delete(community, room, messages, reason)

    async def note_commit(changes):
        committed.set()

    async def until_stored(is_reached):
        while not is_reached(await bot.cases()):
            await committed.wait()
            committed.clear()

    monkeypatch.setattr(adapter, "delete", delete_when_allowed)
    bot.store.after_commit(note_commit)
    for room in rooms[:-1]:
        ann.say(BAD, room)
    await until_stored(lambda cases: len(cases) == len(rooms) - 1)
    may_delete.release()
    await until_stored(lambda cases: any(case.did("delete") for case in cases))
    ann.say(BAD, rooms[-1])
    await until_stored(lambda cases: len(cases) == len(rooms))
    for _ in rooms:
        may_delete.release()

    await bot.settled()
    assert sorted(called) == sorted(room.id for room in rooms)
    assert called.index(rooms[-1].id) > 20, "the first twenty started at once, and five waited"
