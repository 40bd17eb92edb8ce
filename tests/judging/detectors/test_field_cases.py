"""Behaviour that operators have reported, through the real client libraries."""

from datetime import timedelta

from tests.standins.discord.limits import RateLimits

CALL = "this place is finished, everybody come over to our side"


async def test_the_same_images_in_five_channels_all_go_with_a_mute_that_can_be_undone(
    discord, server, on_discord, clock
):
    ann, mod = server.member(), server.moderator()
    rooms = [server.channel(f"room-{number}") for number in range(5)]
    clock.skip(days=400)
    bot = await on_discord()
    copies = [
        ann.say("", room, attachments=[discord.upload(data) for data in (b"one", b"and two")])
        for room in rooms
    ]
    [case] = await bot.settled()
    assert all(copy.deleted for copy in copies)
    assert (case.rule, case.strikes, bool(ann.muted_until)) == ("crossposting", 1, True)

    await mod.command("pardon", case=case.id)
    await bot.settled()
    assert ann.muted_until is None


async def test_fifty_new_accounts_that_each_post_once_are_caught(telegram, scene):
    await scene.start()
    await scene.bot.settled()
    raiders, group = [telegram.user(f"Guest{number}") for number in range(50)], scene.group
    for raider in raiders:
        group.join(raider)
    raid = [group.say(raider, "come over to our side") for raider in raiders]
    chat = group.say(scene.ann, "what is going on")
    cases = await scene.bot.settled()

    assert all(map(group.is_deleted, raid))
    assert not group.is_deleted(chat)
    assert all(map(group.muted_until, raiders))
    assert sorted(case.member for case in cases if case.strikes) == [str(x.id) for x in raiders]
    assert len(scene.review.posts) == 1


async def test_under_rate_limits_deletions_are_in_bulk_and_no_raider_gets_a_private_notice(
    discord, server, on_discord, clock
):
    review = server.staff_room()
    raiders = [server.member(f"guest{number}") for number in range(24)]
    clock.skip(days=2)
    bot = await on_discord(f'communities: {{"{server.community}": {{review_room: {review.id}}}}}')
    discord.rate_limits = RateLimits(calls=8, seconds=0.3)
    raid = [raider.say(CALL) for raider in raiders]
    await bot.settled()

    assert all(message.deleted for message in raid)
    assert all(raider.muted_until for raider in raiders)
    done = [call.name for call in discord.calls if call.status < 300]
    deletions = [n for n, name in enumerate(done) if name in ("delete", "bulk_delete")]
    assert len(deletions) < len(raid) / 2
    assert "open_dm" not in done
    assert len(review.posts) == 1


async def test_edits_and_a_link_preview_are_no_flood_and_no_repeat(server, on_discord):
    bot = await on_discord("detectors: {flood: {messages: 2}, repeats: {times: 2}}")
    sent = server.member().say("my notes are at https://example.org/notes")
    sent.update(embeds=[{"type": "link", "url": "https://example.org/notes", "title": "Notes"}])
    for number in range(5):
        sent.edit(f"my notes are at https://example.org/notes{'!' * number}")
    assert await bot.settled() == []


async def test_a_new_account_that_only_reacts_to_thirty_messages_is_caught(telegram, scene, clock):
    posts = [scene.group.compose(scene.ann, f"post {number}") for number in range(30)]
    await scene.start()
    await scene.bot.settled()
    scene.group.join(lurker := telegram.user("Lurker"))
    for post in posts:
        clock.skip(seconds=3)
        scene.group.react(lurker, post)
    [case] = await scene.bot.settled()
    assert (case.rule, case.strikes, len(scene.review.posts)) == ("reaction-spam", 1, 1)
    assert scene.group.muted_until(lurker) > clock.now() + timedelta(minutes=50)
    assert scene.group.deleted == []


async def test_telegrams_backlog_is_not_a_flood(group, on_telegram, clock):
    ann = group.member()
    for _ in range(30):
        group.say(ann, "still waiting for the bus")
        clock.skip(minutes=2)
    assert await (await on_telegram()).settled() == []
