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


async def test_a_server_that_invited_the_bot_before_it_ran_is_told_once(discord, on_discord):
    added = discord.server("Go club", just_invited=True)
    bot = await on_discord()
    await discord.until(lambda: added.general.posts)
    await bot.settled()
    await bot.stop()

    bot = await on_discord()
    later = discord.server("Bridge club")  # Servers are reported in order.
    await discord.until(lambda: later.general.posts)
    await bot.settled()
    assert len(added.general.posts) == 1


async def test_a_server_that_the_database_knows_is_told_nothing(discord, on_discord, on_telegram):
    known = discord.server("Go club", just_invited=True)
    bot = await on_telegram()
    await bot.store.write(lambda tx: tx.communities.meet(known.community, known.name))
    await bot.stop()

    bot = await on_discord()
    later = discord.server("Bridge club")
    await discord.until(lambda: later.general.posts)
    await bot.settled()
    assert known.general.posts == []


async def test_what_could_not_be_said_is_said_later(discord, on_discord, clock):
    bot = await on_discord()
    discord.fail("post", 403, code=50013)
    added = discord.server("Go club")
    await discord.until(lambda: discord.called("post"))
    await bot.settled()
    assert added.general.posts == []

    clock.skip(hours=1)
    await bot.settled()
    assert len(added.general.posts) == 1
