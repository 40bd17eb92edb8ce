"""The log room, and moderators' own acts, on Discord."""

from datetime import timedelta

import pytest

from tests.harness.platforms import BAD, always


@pytest.fixture
def mod(server):
    return server.moderator()


@pytest.fixture
def alice(server):
    return server.member()


@pytest.fixture
def room(server):
    return server.staff_room("log")


@pytest.fixture
def start(server, on_discord, room):
    return lambda policy="": on_discord(
        f'communities: {{"{server.community}": {{log_room: {room.id}}}}}\n{policy}'
    )


@pytest.fixture
def logged(discord, room):
    """Wait for that many lines, and return them."""

    def lines():
        return [line for post in room.posts for line in post.text.splitlines()]

    async def logged(count):
        await discord.until(lambda: len(lines()) >= count)
        return lines()

    return logged


async def test_the_bots_own_acts_are_logged_once_and_a_name_pings_nobody(
    server, start, room, logged, mod, alice
):
    bot = await start(always("delete, ban"))
    server.member("@everyone <@1>\nCase 9").say(BAD)
    await bot.settled()
    mod.kick(alice)  # It comes after the entry of the bot's ban.

    lines = await logged(3)

    assert ["Why: it has a word" in line for line in lines] == [True, True, False]
    assert len(await bot.cases()) == 2
    assert not any(post.pinged for post in room.posts)


async def test_a_moderators_own_acts_are_logged_once_and_enter_the_history(
    server, start, logged, mod, alice, clock
):
    bot = await start()

    mod.delete(alice.say("hello"))
    server.dispatch("GUILD_AUDIT_LOG_ENTRY_CREATE", server.audit_log[-1])
    mod.set_timeout(alice, clock.now() + timedelta(hours=1))
    mod.set_timeout(alice, None)
    mod.kick(alice)
    mod.ban(alice, reason="ads")
    mod.unban(alice)

    lines = await logged(6)
    done = [
        "message deleted",
        "muted for 1 hour",
        "can write again",
        "kicked",
        "banned",
        "unbanned",
    ]
    assert [line.split(": ")[1].partition(".")[0] for line in lines] == done
    assert lines[4] == (
        f"Case 5. `alice` ({alice.id}): banned. By hand, by `mod` ({mod.id}). Reason: `ads`"
    )
    assert len(await bot.cases()) == 6
    assert "banned (by hand) `ads`" in (await mod.command("history", member=alice)).text


async def test_the_end_of_the_bots_ban_leaves_a_moderators_later_one(
    start, logged, mod, alice, clock
):
    bot = await start(always("ban 1h"))
    alice.say(BAD)
    await bot.settled()

    clock.skip(minutes=1)
    mod.unban(alice)
    mod.ban(alice)
    await logged(3)
    clock.skip(hours=1)
    await bot.settled()

    assert alice.banned


async def test_without_view_audit_log_the_rest_works_and_setup_says_so(
    server, on_discord, room, logged, mod, alice
):
    server.bot_role.revoke("view_audit_log")
    bot = await on_discord(always("delete"))

    assert "cannot go here" in (await mod.command("setup", purpose="log")).text
    assert "View Audit Log" in (await mod.command("setup", at=room, purpose="log")).text
    mod.kick(server.member("bob"))
    alice.say(BAD)

    assert "message deleted" in (await logged(1))[0]
    assert len(await bot.settled()) == 1
    assert "The log is off" in (await mod.command("setup", purpose="log", state="off")).text


async def test_long_names_and_reasons_lose_no_line(server, start, logged, discord, mod, clock):
    await start()
    discord.throttle("post", 1)
    for number in range(15):
        mod.ban(server.member(f"{number}" + "😀" * 30), reason="😀" * 500)

    assert all(line.endswith("…`") for line in await logged(15))
