"""`/purge`, `/spam`, its button, and `/ban` as a reply, on both platforms."""

import asyncio

import pytest

from modbot.store import recent_messages
from tests.harness.databases import on_both_engines
from tests.harness.platforms import BAD, always
from tests.standins.telegram.commands import buttons

PITCH = "my cousin doubles whatever you send him by friday"
ASK = "rules: [{name: ask, when: {label: Custom}, do: [escalate]}]\n"
NO_FLOOD = "detectors: {flood: off, repeats: off}\n"


async def chat(scene, member, count=3):
    """Returns a function that tells which of the messages are deleted."""
    said = [scene.group.say(member, f"the tomatoes of row {n} are ripe") for n in range(count)]
    await scene.bot.settled()
    return lambda: [scene.group.is_deleted(message) for message in said]


async def kept(scene, member, community=None):
    where, now = (community or scene.group.community, str(member.id)), scene.bot.clock.now()
    since = now.replace(year=2000)
    return await scene.bot.store.read(lambda tx: tx.recent_messages.to_purge(*where, since, now))


@on_both_engines
async def test_a_purge_takes_one_members_messages_after_a_restart(scene, database):
    await scene.start()
    anns, bobs = await chat(scene, scene.ann), await chat(scene, scene.bob)
    await scene.bot.stop()
    await scene.start()

    assert "deleting: 3" in await scene.command(scene.mod, "/purge", scene.ann.id)

    assert (anns(), bobs()) == ([True] * 3, [False] * 3)
    assert len(scene.telegram.called("deleteMessages")) == 1
    assert "deleted: 3 of 3" in await scene.decide("/case 1")
    assert "no message" in await scene.command(scene.mod, "/purge", scene.ann.id)


@pytest.mark.parametrize(("length", "hours"), [("1h", 2), ("", 49)])
async def test_a_purge_goes_back_no_further_than_its_time(scene, clock, length, hours):
    await scene.start()
    old = await chat(scene, scene.ann, 1)
    clock.skip(hours=hours)
    new = await chat(scene, scene.ann, 2)
    await scene.command(scene.mod, f"/purge {scene.ann.id} {length}".strip())
    assert (old(), new()) == ([False], [True, True])


@pytest.mark.parametrize("words", ["/purge", "/purge {} 3d", "/purge {} 5", "/spam"])
async def test_bad_input_gets_an_example(scene, words):
    await scene.start()
    deleted = await chat(scene, scene.ann, 1)
    assert "@name" in await scene.command(scene.mod, words.format(scene.ann.id))
    assert deleted() == [False]


@pytest.mark.parametrize("review_room", [True, False])
async def test_a_purge_that_fails_is_reported_once_and_can_be_repeated(scene, review_room):
    await scene.start(NO_FLOOD, review_room=review_room)
    await scene.privately(scene.mod, "/start")
    deleted = await chat(scene, scene.ann, 120)
    scene.group.promote(scene.telegram.bot, delete=False)

    await scene.command(scene.mod, "/purge", scene.ann.id)

    told = [*scene.review.posts, *scene.telegram.inboxes[scene.mod]]
    assert sum("purge failed" in card["text"] for card in told) == 1
    assert "deleted: 0 of 120" in await scene.privately(scene.mod, "/case 1")
    scene.group.promote(scene.telegram.bot)
    await scene.command(scene.mod, "/purge", scene.ann.id)
    assert all(deleted())


async def test_in_shadow_mode_only_a_moderator_purges(scene):
    await scene.start("mode: shadow\n" + always("delete, purge"))
    deleted = await chat(scene, scene.ann)
    await scene.say(scene.ann, BAD)
    assert scene.group.deleted == []
    await scene.command(scene.mod, "/purge", scene.ann.id)
    assert all(deleted())


async def test_ids_go_with_time_with_forget_and_with_a_move(scene, modbot, monkeypatch, clock):
    await scene.start()
    await chat(scene, scene.ann)
    await scene.command(scene.mod, "/purge", scene.bob.id)  # It saves the ids.
    assert len(await kept(scene, scene.ann)) == 3
    monkeypatch.setattr(recent_messages, "MOST_KEPT", 3)
    await scene.bot.upkeep.tidy()
    assert len(await kept(scene, scene.ann)) == 2  # The command is the third.

    await chat(scene, scene.ann)
    await asyncio.to_thread(modbot, "forget", f"telegram:{scene.ann.id}")
    assert "no message" in await scene.command(scene.mod, "/purge", scene.ann.id)

    clock.skip(hours=49)
    await scene.bot.upkeep.tidy()
    clock.skip(hours=-49)
    assert await kept(scene, scene.mod) == []

    await chat(scene, scene.bob)
    await scene.command(scene.mod, "/purge", scene.ann.id)
    await chat(scene, scene.bob)
    new = scene.group.upgrade()
    await scene.bot.settled()
    assert "no message" in await scene.command(scene.mod, "/purge", scene.bob.id, room=new)
    assert await kept(scene, scene.bob) == []


async def test_spam_bans_purges_and_flags_until_an_appeal_is_accepted(scene):
    await scene.start()
    joined = scene.group.join(new := scene.telegram.user("Cheap followers"))
    earlier = await chat(scene, new)
    await scene.say(new, PITCH)

    await scene.command(scene.mod, "/spam", reply_to=scene.last)

    assert scene.group.banned_until(new)
    assert [*earlier(), *map(scene.group.is_deleted, (scene.last, joined))] == [True] * 5
    assert not any("left_chat_member" in message for message in scene.group.messages.values())
    assert await scene.say(scene.bob, PITCH)
    await scene.overturn(new, 1)
    assert not scene.group.banned_until(new)
    assert not await scene.say(scene.ann, PITCH)


async def test_a_ban_for_an_appealed_message_has_an_appeal_of_its_own(scene):
    await scene.start(always("warn"))
    await scene.say(scene.ann, BAD)
    await scene.privately(scene.ann, "/appeal 1 a mistake")
    await scene.decide("/appeals reject 1")
    await scene.command(scene.mod, "/spam", reply_to=scene.last)
    assert scene.group.banned_until(scene.ann)
    await scene.overturn(scene.ann, 2)
    assert not scene.group.banned_until(scene.ann)


async def test_spam_needs_the_right_to_ban_and_a_higher_rank(scene):
    await scene.start(ASK)
    await scene.say(scene.ann, BAD)
    assert "moderators" in await scene.command(scene.bob, "/spam", reply_to=scene.last)
    assert "moderators" in await scene.command(scene.bob, "/purge", reply_to=scene.last)
    for command in ("/spam", "/purge"):
        assert "rank" in await scene.command(scene.mod, command, scene.group.owner.id)
    scene.group.promote(scene.mod, ban=False)
    assert "no right" in await scene.command(scene.mod, "/spam", reply_to=scene.last)
    assert "no right" in await scene.command(scene.mod, "/spam", scene.ann.id)
    await scene.press(scene.review.posts[0], "Spam: ban and purge")

    assert [case.status for case in await scene.bot.cases()] == ["open"]
    assert (scene.group.deleted, scene.group.banned_until(scene.ann)) == ([], None)


async def test_a_shared_cards_button_decides_only_the_cases_shown(scene):
    await scene.start(ASK + NO_FLOOD)
    for number in range(2):
        await scene.say(scene.ann, f"{BAD} {number}")
    [card] = scene.review.posts
    seen = buttons(card)["Spam: ban and purge"]["callback_data"]
    await scene.say(scene.ann, f"{BAD} again")

    await scene.privately(scene.mod, "/start", seen.replace(" ", "_"))  # A disguised link.
    assert not scene.group.banned_until(scene.ann)
    scene.telegram.forge_press(scene.mod, card, seen)

    cases = await scene.bot.settled()
    assert [(x.status, x.feedback) for x in cases] == [("confirmed", "missed")] * 2 + [
        ("open", None)
    ]
    assert scene.group.banned_until(scene.ann)
    assert len(scene.group.deleted) == 4  # With the notice of her removal.


async def test_a_call_for_help_is_no_spam(scene):
    await scene.start()
    await scene.say(scene.ann, "I want to kill myself")
    assert list(buttons(scene.review.posts[0])) == ["Seen"]
    assert "self-harm" in await scene.decide("/queue spam 1")
    assert not scene.group.banned_until(scene.ann)


async def test_a_ban_as_a_reply_deletes_only_the_banned_members_message(scene):
    await scene.start()
    complaint = scene.group.say(scene.bob, "somebody stop her")
    await scene.command(scene.mod, "/ban", scene.ann.id, reply_to=complaint)
    assert scene.group.banned_until(scene.ann)
    assert scene.group.deleted == []
    earlier = await chat(scene, scene.bob, 1)
    await scene.command(scene.mod, "/ban", reply_to=complaint)
    assert (scene.group.is_deleted(complaint), earlier()) == (True, [False])


async def test_a_rule_purges_every_room_in_bulk_on_discord(discord, server, on_discord):
    alice, bob, rooms = server.member(), server.member("bob"), [server.general, server.channel("x")]
    bot = await on_discord(always("purge, ban") + "detectors: {flood: off, crossposts: off}")
    said = [alice.say(f"opening number {n} is sound", rooms[n % 2]) for n in range(6)]
    others = bob.say("good game")
    await bot.settled()
    said.append(alice.say(BAD))
    await bot.settled()
    assert (alice.banned, others.deleted) == (True, False)
    assert all(message.deleted for message in said)
    assert (len(discord.called("bulk_delete")), discord.called("delete")) == (2, [])


async def test_the_button_and_the_commands_on_discord(server, on_discord):
    alice, bob, eve = map(server.member, ["alice", "bob", "eve"])
    mod, review = server.moderator(), server.staff_room()
    bot = await on_discord(ASK)
    await mod.command("setup", at=review)
    said = [alice.say("hello"), alice.say(f"{BAD} {'é' * 1900}"), bob.say("hi"), eve.say(PITCH)]
    await bot.settled()
    [card] = review.posts

    await mod.press(card, "Spam: ban and purge")
    await mod.command("purge", member=bob, length="1h")
    await mod.command("spam", message=said[-1].url)

    await bot.settled()
    assert all(message.deleted for message in said)
    assert (alice.banned, bob.banned, eve.banned) == (True, False, True)
    assert ("deleted: 2 of 2" in card.text, card.buttons) == (True, {})


async def test_the_button_on_a_held_members_card_bans_until_an_appeal_is_accepted(scene, clock):
    await scene.start("gate: always")
    scene.group.join(new := scene.telegram.user("New"))
    await scene.bot.settled()
    clock.skip(minutes=11)
    await scene.bot.settled()
    await scene.press(scene.review.posts[0], "Spam: ban and purge")
    assert scene.group.banned_until(new)
    assert not (await scene.case(1)).did("kick")
    await scene.overturn(new, 1)
    assert (scene.group.banned_until(new), scene.group.muted_until(new)) == (None, None)


async def test_a_member_who_was_muted_for_the_message_is_told_of_the_ban(server, on_discord):
    alice, mod, review = server.member(), server.moderator(), server.staff_room()
    bot = await on_discord(always("delete, {mute: 1h}, escalate"))
    await mod.command("setup", at=review)
    alice.say(BAD)
    await bot.settled()
    await mod.press(review.posts[0], "Spam: ban and purge")
    await bot.settled()
    assert (alice.banned, "You are banned" in alice.dms[-1].text) == (True, True)

    await (await alice.press(alice.dms[-1], "Appeal")).fill("my account was stolen")
    await mod.command("appeals", decision="accept", case=1)
    await bot.settled()
    assert not alice.banned


async def test_the_log_sums_up_a_purge(scene):
    await scene.start()
    scene.review.join(scene.mod)
    assert "log room of" in await scene.decide("/setup log", scene.group.id)
    await chat(scene, scene.ann)
    await scene.command(scene.mod, "/purge", scene.ann.id)
    log = "\n".join(post["text"] for post in scene.review.posts)
    assert (log.count("purged"), log.count("deleted"), "×3" in log) == (1, 1, True)


async def test_a_call_for_help_that_reads_like_bait_gets_no_spam_button(scene):
    await scene.start()
    await scene.say(scene.ann, "I want to kill myself tonight")
    assert [list(buttons(card)) for card in scene.review.posts] == [["Seen"]]


async def test_spam_on_a_call_for_help_punishes_nobody_else_who_writes_it(scene):
    text = "I want to kill myself, please somebody help me"
    await scene.start()
    await scene.say(scene.ann, text)
    await scene.command(scene.mod, "/spam", reply_to=scene.last)

    assert not await scene.say(scene.bob, text)

    his = [case for case in await scene.bot.cases() if case.member == str(scene.bob.id)]
    assert [(case.status, case.strikes) for case in his] == [("open", 0)] * 2
