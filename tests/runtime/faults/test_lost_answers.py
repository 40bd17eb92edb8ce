"""Discord takes a post that could speak of several cases, and the bot never learns that it did."""

import pytest

from tests.harness.platforms import BAD, always


@pytest.mark.parametrize("taken", [0, 1])
@pytest.mark.parametrize("action", ["warn", "challenge"])
async def test_each_member_is_told_once_though_both_posts_are_due_at_the_next_start(
    discord, server, on_discord, clock, action, taken
):
    members = [server.member(), server.member("bob")]
    bot = await on_discord(always(action))
    for number, member in enumerate(members):
        discord.fail("post", 503, after_acting=number == taken)
        member.say(BAD)
        await bot.settled()
    await bot.stop()
    clock.skip(seconds=30)

    await (await on_discord(always(action))).settled()

    told = "".join(post.text for post in server.general.posts)
    assert [told.count(member.id) for member in members] == [1, 1]
