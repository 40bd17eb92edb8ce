"""Names and nicknames in a Discord server, where a held member's messages are deleted."""

import pytest

from tests.standins.discord.people import User

NAME, OTHER = "Examplecoin deals", "Examplecoin shop"


@pytest.fixture
def review(server):
    return server.staff_room()


@pytest.fixture
def start(on_discord, server, review):
    room = f'communities: {{"{server.community}": {{review_room: {review.id}}}}}\n'
    return lambda policy="": on_discord(room + policy)


async def is_heard(bot, member):
    sent = member.say("hello")
    await bot.settled()
    return not sent.deleted


async def test_a_new_account_with_a_bad_name_is_held_once_and_not_named(
    server, start, review, clock
):
    bot = await start()
    new = server.join(NAME)
    await bot.settled()
    clock.skip(seconds=1)
    assert not await is_heard(bot, new)
    clock.skip(minutes=11)
    [case] = await bot.settled()

    [prompt], [card] = server.general.posts, review.posts
    # A mention would show the name.
    assert "<@" not in prompt.text
    assert NAME not in prompt.text
    assert (case.rule, NAME in card.text) == ("bad-names", True)


async def test_a_first_message_stays_and_the_next_waits_for_verifying(server, start, clock, solve):
    member = server.member(NAME)
    bot = await start()
    assert await is_heard(bot, member)
    clock.skip(seconds=1)
    assert not await is_heard(bot, member)

    [question] = (await member.command("verify")).answers
    await member.press(question, str(solve(question.text)))

    assert await is_heard(bot, member)
    assert [case.status for case in await bot.cases()] == ["open"]


async def test_each_bad_nickname_is_one_case_as_soon_as_it_is_reported(server, start, review):
    member = server.member()
    bot = await start("gate: off")
    await is_heard(bot, member)
    for nick in (NAME, "Alice", NAME, OTHER):
        member.set_nick(nick)
        member.set_roles()
        await bot.settled()

    assert [case.evidence.text for case in await bot.cases()] == [NAME, OTHER]
    assert (len(review.posts), await is_heard(bot, member)) == (2, True)


@pytest.mark.parametrize("minutes", [0, 11])
async def test_a_held_member_who_takes_a_bad_nickname_has_one_card(
    server, start, review, clock, minutes
):
    bot = await start()
    new = server.join()
    await bot.settled()
    clock.skip(minutes=minutes)
    await bot.settled()
    new.set_nick(NAME)
    await bot.settled()
    clock.skip(minutes=11)

    [case], [card] = await bot.settled(), review.posts
    assert (case.rule, NAME in card.text) == ("bad-names", True)
    await server.owner.press(card, "Let them in")
    assert await is_heard(bot, new)


async def test_confirm_kicks_and_a_new_name_gets_back_in(discord, server, start, review, clock):
    user = User(discord, NAME)
    clock.skip(days=30)
    bot = await start()
    member = server.join(user)
    await bot.settled()
    await server.owner.press(review.posts[0], "Kick them")
    await bot.settled()
    assert not member.present

    user.name = "carol"
    clock.skip(minutes=1)
    assert await is_heard(bot, server.join(user))


async def test_a_confirmed_nickname_cannot_be_taken_again(server, start, review, clock):
    bot = await start("gate: off")
    member = server.join()
    member.set_nick(NAME)
    await bot.settled()
    await server.owner.press(review.posts[0], "Kick them")
    await bot.settled()
    clock.skip(minutes=1)
    member = server.join(member.user)
    assert await is_heard(bot, member)

    member.set_nick(NAME)

    assert (len(await bot.settled()), member.present) == (1, False)


async def test_an_apps_name_is_not_its_users(discord, server, start, review):
    member = server.member()
    bot = await start()
    await is_heard(bot, member)
    sent = member.use_app("a cat", name=NAME)
    await discord.until(lambda: review.posts)

    assert "not their own" in review.posts[0].text
    assert (await is_heard(bot, member), sent.deleted) == (True, False)


async def test_a_moderators_nickname_is_not_judged(server, start):
    bot = await start()
    server.owner.set_nick(NAME)
    assert await bot.settled() == []
