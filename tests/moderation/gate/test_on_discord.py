"""The gate in a Discord server, where a timeout would keep the member from answering."""

from datetime import timedelta

import pytest

from tests.standins.discord.people import User

ALWAYS = "gate: always\n"
STRICT = "extends: strict\ngate: always\n"


@pytest.fixture
def answer(solve):
    async def press(member, *, right=True):
        [card] = (await member.command("verify")).answers
        return (await member.press(card, str((solve(card.text) + (not right)) % 10))).text

    return press


async def is_heard(bot, member):
    sent = member.say("hello")
    await bot.settled()
    return not sent.deleted


async def test_a_newcomer_is_held_by_deletion_until_they_answer(
    discord, server, on_discord, answer
):
    bot = await on_discord(ALWAYS)
    new = server.join()
    assert [await is_heard(bot, new) for _ in range(2)] == [False, False]
    [prompt] = server.general.posts
    assert (prompt.pinged, new.timeout) == ({new.id}, None)

    asked = await new.press(prompt, "Verify")
    assert ("What is" in asked.text, asked.private) == (True, True)
    assert "verified" in await answer(new)

    assert await is_heard(bot, new)
    assert [(case.status, case.strikes) for case in await bot.cases()] == [("passed", 0)]


async def test_nobody_else_can_answer_or_use_up_the_tries(server, on_discord, solve):
    bot = await on_discord(ALWAYS)
    new, held_too, old = server.join(), server.join(), server.member()
    await bot.settled()
    [card] = (await new.command("verify")).answers
    for other in (held_too, old):
        forged = await other.forge(card.buttons[str(solve(card.text))])
        assert "nothing to verify" in forged.text
    assert "Tries left: 3" in (await new.command("verify")).text
    assert [await is_heard(bot, member) for member in (new, held_too)] == [False, False]


async def test_balanced_holds_a_new_account_and_escalates_at_the_deadline(
    discord, server, on_discord, answer, clock
):
    veteran, review = User(discord, "veteran"), server.staff_room()
    clock.skip(days=30)
    bot = await on_discord(f'communities: {{"{server.community}": {{review_room: {review.id}}}}}')
    old, new = server.join(veteran), server.join()
    assert [await is_heard(bot, member) for member in (old, new)] == [True, False]

    clock.skip(minutes=11)
    await bot.settled()
    [card] = review.posts
    assert ("needs review" in card.text, new.present) == (True, True)
    await answer(new)
    assert await is_heard(bot, new)


async def test_strict_kicks_at_the_deadline_and_a_ban_stays(discord, server, on_discord, clock):
    bot = await on_discord(STRICT)
    slow, banned, gone = server.join(), server.join(), server.join()
    await bot.settled()
    await server.owner.command("ban", member=banned)
    gone.leave()
    await bot.settled()
    clock.skip(minutes=11)
    await bot.settled()
    assert (slow.present, slow.banned, banned.banned) == (False, False, True)
    assert len(discord.called("kick")) == 1


async def test_whoever_was_kicked_for_being_slow_gets_more_time_but_no_more_tries(
    server, on_discord, answer, clock
):
    bot = await on_discord(STRICT)
    new = server.join()
    await bot.settled()
    await answer(new, right=False)
    for _ in range(2):
        clock.skip(minutes=11)
        await bot.settled()
        assert not new.present
        new = server.join(new.user)
        await bot.settled()
        assert new.present
    assert not await is_heard(bot, new)
    assert "Tries left: 2" in (await new.command("verify")).text


async def test_leaving_does_not_move_the_deadline(server, on_discord, clock):
    bot = await on_discord(STRICT)
    new = server.join()
    await bot.settled()
    new.leave()
    clock.skip(minutes=9)
    server.join(new.user)
    await bot.settled()
    clock.skip(minutes=2)
    await bot.settled()
    assert not new.present


async def test_passing_in_private_leaves_a_timeout(server, on_discord, answer, clock):
    bot = await on_discord(ALWAYS)
    new = server.join()
    await bot.settled()
    await server.owner.command("mute", member=new)
    await bot.settled()
    assert "verified" in await answer(new.user)
    await bot.settled()
    assert new.muted_until > clock.now() + timedelta(minutes=50)


async def test_a_lockdown_holds_everybody_under_one_prompt(server, on_discord, answer):
    bot = await on_discord("gate: off")
    refused = await server.member().command("lockdown", state="on", offered=False)
    assert "Only this" in refused.text
    await server.moderator().command("lockdown", state="on")
    first, second = server.join(), server.join()
    assert [await is_heard(bot, member) for member in (first, second)] == [False, False]
    assert len(server.general.posts) == 1

    await answer(first)
    await server.moderator().command("lockdown", state="off")
    everybody = (first, second, server.join())
    assert [await is_heard(bot, member) for member in everybody] == [True, False, True]


async def test_an_exempt_welcome_channel_does_not_open_the_gate(server, on_discord):
    welcome = server.channel("welcome")
    server.greet_in(welcome)
    bot = await on_discord(ALWAYS + f'exempt: {{rooms: ["{welcome.id}"]}}')
    assert not await is_heard(bot, server.join())
    assert len(welcome.posts) == 1
