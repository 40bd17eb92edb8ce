"""Timers, and calls that a feature stores for later."""

import asyncio

import pytest

from modbot import Community, Entered, Message, Unavailable, every, on
from modbot.testing import ChatRoom
from modbot.testing.adapter import MemoryAdapter


@every("1d")
async def daily(context):
    await context.post("general", "tick")


async def ring(data, context):
    if not await context.storage.get("tried") and data == "flaky":
        await context.storage.set("tried", True)
        raise Unavailable("not yet")
    await context.post("general", data)


@on(Message)
async def remind(message, context):
    await context.later("1h", ring, message.text, member=message.author.id)


async def test_a_restart_neither_resets_a_timer_nor_fires_a_backlog():
    async with ChatRoom(plugins=[daily]) as room:
        await room.skip(hours=20)
        await room.restart()
        assert len(room.cards()) == 0
        await room.skip(hours=5)
        assert len(room.cards()) == 1
        await room.skip(days=10)
        await room.restart()
        assert len(room.cards()) == 2


async def test_a_timer_that_is_switched_off_starts_afresh():
    async with ChatRoom(plugins=[daily, remind]) as room:
        await room.restart("features: {daily: off}")
        await room.skip(days=2)
        await room.restart("")
        assert len(room.cards()) == 0
        await room.skip(days=1)
        assert len(room.cards()) == 1


async def test_a_timer_fires_once_among_two_processes(install, start_bot, postgresql, clock):

    install("adapter", "memory", MemoryAdapter)
    install("feature", "daily", daily)
    config = f"platforms: {{memory: {{}}}}\ndatabase: '{postgresql}'"
    bots = [await start_bot(config), await start_bot(config)]
    adapters = [bot.platforms.adapters["memory"] for bot in bots]
    for bot, adapter in zip(bots, adapters, strict=True):
        await adapter.host.handle(*(Entered(community=Community(id=f"memory:{n}")) for n in "ab"))
        await bot.idle()
    for day in (1, 2, 3):
        clock.skip(days=1)
        await asyncio.gather(*(bot.idle() for bot in bots))
        assert sum(len(adapter.chat.cards) for adapter in adapters) == 2 * day


async def test_a_stored_call_survives_a_restart_and_runs_once():
    async with ChatRoom(plugins=[remind]) as room:
        await room.say("tea")
        await room.restart()
        await room.skip(minutes=59)
        assert room.cards() == []
        await room.skip(minutes=2)
        await room.skip(hours=2)
        assert [card.lines for card in room.cards()] == [(("tea",),)]


async def test_a_stored_call_is_tried_again_if_it_asks():
    async with ChatRoom(plugins=[remind]) as room:
        await room.say("flaky")
        await room.skip(hours=1)
        assert room.cards() == []
        await room.skip(minutes=2)
        assert len(room.cards()) == 1


async def test_a_function_that_a_restart_could_not_find_is_refused(caplog):
    @on(Message)
    async def nested(message, context):
        async def inner(data, context): ...

        await context.later("1h", inner)

    async with ChatRoom(plugins=[nested]) as room:
        await room.say("hello")
    assert "at the top level of its own file" in caplog.text


@pytest.mark.parametrize("interval", ["0s", "soon"])
def test_an_interval_must_be_a_second_or_more(interval):
    with pytest.raises(ValueError, match=r"second|soon|zero|0"):
        every(interval)


@pytest.fixture
def ticks(install):
    """The community of each call of an hourly timer."""
    seen = []

    @every("1h")
    async def hourly(context):
        seen.append(context.community.id)

    install("feature", "hourly", hourly)
    return seen


async def test_a_timer_stops_in_a_server_that_the_bot_has_left(
    ticks, discord, server, on_discord, clock
):
    other = discord.server("Other")
    bot = await on_discord()
    await bot.settled()
    other.remove_bot()
    await bot.settled()
    clock.skip(hours=1)
    await bot.idle()
    assert ticks == [server.community]


async def test_a_timer_rests_until_the_bot_is_back_in_a_group(
    ticks, telegram, group, on_telegram, clock
):
    bot = await on_telegram()
    group.say(group.member(), "hello")
    for change, calls in [(group.remove, 0), (group.promote, 1)]:
        change(telegram.bot)
        await bot.settled()
        clock.skip(hours=1)
        await bot.idle()
        assert len(ticks) == calls
