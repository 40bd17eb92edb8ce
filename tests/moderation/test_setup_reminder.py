"""What the bot says when it is added to a community."""


async def test_a_new_group_is_told_once_what_is_missing(telegram, on_telegram):
    bot = await on_telegram()
    group = telegram.group("Chess", bot=None)
    group.join(telegram.bot)
    await bot.settled()
    [post] = group.posts
    assert "I am missing these rights" in post["text"]
    assert "send /setup there" in post["text"]

    group.set_standing(telegram.bot, {"status": "left"})
    group.join(telegram.bot)
    await bot.settled()
    assert len(group.posts) == 1


async def test_only_a_new_server_is_asked_for_a_review_room(discord, server, on_discord):
    bot = await on_discord()
    added = discord.server("Go club")
    await discord.until(lambda: added.general.posts)
    await bot.settled()
    [post] = added.general.posts
    assert "/setup" in post.text
    assert server.general.posts == []
