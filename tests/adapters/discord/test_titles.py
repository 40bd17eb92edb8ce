"""The names of threads and forum posts are judged, and cleared without harm to messages."""

import pytest

from tests.harness.platforms import BAD, always, job


@pytest.fixture
def alice(server):
    return server.member("alice")


@pytest.fixture
def opener(server, alice):
    return alice.open_post(server.forum("help"), "Question", "how do I castle?")


async def test_a_bad_new_title_costs_only_the_title(alice, opener, on_discord):
    bot = await on_discord()

    alice.rename(opener.channel, BAD)

    await bot.settled()
    assert (opener.channel.name, opener.deleted) == ("[removed]", False)


async def test_a_third_bad_title_delays_no_deletion_and_is_cleared_later(
    discord, alice, opener, on_discord, clock
):
    bot, post = await on_discord(always("delete")), opener.channel
    for _ in range(3):
        alice.rename(post, BAD)
        cases = await bot.settled()

    reply = alice.say(BAD, post)

    await bot.settled()
    assert (reply.deleted, post.name) == (True, BAD)
    assert "twice in ten minutes" in job(cases[2], "delete").detail
    clock.skip(minutes=10)
    await discord.until(lambda: post.name == "[removed]")


async def test_a_title_that_was_mended_meanwhile_is_left(server, alice, opener, on_discord):
    bot = await on_discord(always("escalate"))
    alice.rename(opener.channel, BAD)
    await bot.settled()
    alice.rename(opener.channel, "Castling")

    await server.moderator().command("queue", decision="confirm", case=1)

    [case] = await bot.settled()
    assert (case.did("delete"), opener.channel.name) == (True, "Castling")


async def test_a_threads_name_is_judged_when_opened_and_renamed(discord, server, alice, on_discord):
    bot, bob = await on_discord(), server.member("bob")

    thread = server.general.thread(BAD, owner=alice)
    await discord.until(lambda: thread.name == "[removed]")
    bob.rename(thread, f"{BAD} again")

    assert [case.member for case in await bot.settled()] == [alice.id, bob.id]
    assert (thread.name, discord.called("delete")) == ("[removed]", [])


async def test_a_post_that_vanishes_before_its_warning_is_no_alarm(
    discord, server, alice, opener, on_discord, caplog
):
    review = server.staff_room()
    bot = await on_discord(f'communities: {{"{server.community}": {{review_room: {review.id}}}}}')

    alice.say(BAD, opener.channel)
    opener.channel.delete()

    [case] = await bot.settled()
    assert (job(case, "warn").status, review.posts, len(alice.dms)) == ("skipped", [], 1)
    assert "failed" not in caplog.text
