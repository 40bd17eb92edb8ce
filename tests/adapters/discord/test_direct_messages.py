"""Direct messages keep within a budget, and never wait for long."""

import asyncio

import pytest

from modbot import Card, Refused
from modbot_adapters.discord import direct_messages
from tests.harness.platforms import BAD, always
from tests.standins.discord.limits import RateLimits

CARD = Card(lines=(("Hello",),))


async def tell_strangers(adapter, server, count):
    """Return how many were told."""
    telling = (adapter.tell(server.member().id, CARD) for _ in range(count))
    results = await asyncio.gather(*telling, return_exceptions=True)
    assert all(result is None or isinstance(result, Refused) for result in results)
    return results.count(None)


async def test_only_new_chats_use_up_the_budget(discord, server, adapter, clock):
    alice = server.member()
    await adapter.tell(alice.id, CARD)

    assert await tell_strangers(adapter, server, 100) == 9
    await adapter.tell(alice.id, CARD)
    assert (len(alice.dms), len(discord.called("open_dm"))) == (2, 10)

    clock.skip(minutes=1)
    assert await tell_strangers(adapter, server, 1) == 1


async def test_no_chat_is_opened_for_a_while_once_discord_objects(discord, server, adapter, clock):
    discord.dms_a_minute = 2

    assert await tell_strangers(adapter, server, 8) == 2
    clock.skip(minutes=5)
    assert await tell_strangers(adapter, server, 1) == 0
    assert [call.status for call in discord.called("open_dm")] == [200, 200, 400]

    clock.skip(minutes=10)
    assert await tell_strangers(adapter, server, 1) == 1


@pytest.mark.parametrize("limit", [25, 600, "announced"])
async def test_a_rate_limit_is_refused_and_not_sat_out(
    discord, server, adapter, monkeypatch, limit
):
    monkeypatch.setattr(direct_messages, "_NEW_CHAT_SECONDS", 0.5)
    if limit == "announced":
        discord.rate_limits = RateLimits(calls=1, seconds=25)
    else:
        discord.throttle("open_dm", limit)

    for _ in range(2):
        assert await asyncio.wait_for(tell_strangers(adapter, server, 1), 10) == 0

    assert len(discord.called("open_dm")) == 1


async def test_a_notice_that_cannot_be_sent_goes_to_the_room(discord, server, on_discord):
    bot, alice = await on_discord(always("ban")), server.member()
    discord.dms_a_minute = 0

    alice.say(BAD)

    await bot.settled()
    assert (alice.banned, alice.dms) == (True, [])
    assert f"<@{alice.id}>" in server.general.posts[0].text


@pytest.mark.parametrize("limit", ["budget", "Discord"])
async def test_the_answer_to_an_appeal_waits_for_a_limit(discord, server, on_discord, clock, limit):
    bot, alice, mod = await on_discord(always("delete")), server.member(), server.moderator()
    alice.say(BAD)
    await bot.settled()
    await alice.command("appeal", case=1, reason="a mistake")
    if limit == "budget":
        await tell_strangers(bot.platforms.adapters["discord"], server, 10)
    else:
        discord.fail("open_dm", 400, code=40003)

    await mod.command("appeals", decision="reject", case=1)
    await bot.settled()
    assert alice.dms == []
    clock.skip(minutes=16)
    await bot.settled()

    assert len(alice.dms) == 1
