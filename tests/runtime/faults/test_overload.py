"""More messages than can be judged at once."""

import asyncio

import pytest

from modbot import Community, Provider, Unavailable
from modbot.judging import backpressure
from modbot.testing import ChatRoom, message
from modbot_adapters.discord import fair_queue
from tests.harness.platforms import BAD

INSULT = "you are a fucking idiot"


@pytest.mark.timeout(120)
async def test_a_burst_of_20000_drops_none_and_starves_no_other_server(
    discord, server, on_discord, clock
):
    quiet, members = discord.server(), [server.member(f"m{number}") for number in range(4000)]
    clock.skip(days=30)
    bot = await on_discord()
    await bot.settled()
    for number in range(20_000):
        last = members[number % 4000].say(BAD if number == 19_999 else f"{number}", off_spec=True)
    elsewhere = quiet.member().say(BAD)

    await discord.until(lambda: elsewhere.deleted, 100)
    assert not last.deleted
    await discord.until(lambda: last.deleted, 100)
    assert len(await bot.settled()) == 2
    assert bot.metric("modbot_messages_total") == 20_001


async def test_full_lines_drop_from_the_longest_and_count_it(monkeypatch):
    monkeypatch.setattr(fair_queue, "_BACKLOG", 10)
    dropped = []
    waiting = fair_queue.FairQueue(dropped.append)
    for name in ["flooded"] * 20 + ["quiet"]:
        waiting.put(message(community=Community(id=name)))
    assert [each.community.id for each in await waiting.take(2)] == ["flooded", "quiet"]
    assert (len(await waiting.take(100)), sum(dropped)) == (8, 11)


async def test_local_judges_what_a_slow_provider_cannot_keep_up_with(monkeypatch, caplog):
    monkeypatch.setattr(backpressure, "MOST_WAITING_IN_ONE", 2)
    asked, free = [], asyncio.Event()

    class Slow(Provider):
        async def moderate(self, request):
            asked.append(request)
            await free.wait()
            raise Unavailable("it is down")

    async with ChatRoom("providers: [slow]", plugins=[Slow]) as room:
        sent = [message(f"{INSULT} {number}", author=f"m{number}") for number in range(10)]
        await room._platform.host.handle(*sent)
        free.set()
        await room.send()
        assert (len(asked), all(map(room.is_deleted, sent))) == (2, True)
    assert "cannot keep up" in caplog.text
