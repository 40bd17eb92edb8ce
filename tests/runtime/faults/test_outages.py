"""The platforms, a provider or the database fail for a while."""

import asyncio
import contextlib
import sqlite3

import aiohttp
import pytest

from modbot import SetupError
from modbot.store import lock, sqlite
from tests.harness.platforms import BAD
from tests.standins.telegram.methods import too_many_requests
from tests.standins.tencent import SECRET_ID, SECRET_KEY, TencentStandIn

pytestmark = pytest.mark.usefixtures("hurried")


@pytest.mark.parametrize("resumable", [True, False])
async def test_a_dropped_gateway(offences, start_bot, discord, resumable):
    await start_bot(offences.config())
    offences.on_discord()
    await discord.gateway.drop(resumable=resumable)
    offences.on_discord()
    await offences.answered()
    assert (discord.gateway.resumes, bool(discord.called("get_history"))) == (
        resumable,
        not resumable,
    )


async def test_429s_and_5xx_also_after_the_action_got_through(
    offences, start_bot, discord, telegram, clock
):
    await start_bot(offences.config())
    for name in ("delete", "bulk_delete", "get_member", "edit_member", "post"):
        discord.throttle(name, 0.01)
        discord.fail(name, 503)
        discord.fail(name, 503, after_acting=True)
    for method in ("getUpdates", "deleteMessages", "getChatMember", "restrictChatMember"):
        for failure in (too_many_requests(1), (502, "Bad Gateway"), "disconnect"):
            telegram.fail(method, failure)
    offences.everywhere()
    await offences.answered()


@pytest.mark.parametrize("fault", ["hang", "send"])
async def test_a_provider_that_hangs_or_answers_rubbish(offences, start_bot, fault, caplog):
    async with TencentStandIn() as service:
        service.hang() if fault == "hang" else service.send(b"<html>rubbish")
        keys = f"secret_id: {SECRET_ID}, secret_key: {SECRET_KEY}, timeout: 1s"
        provider = f'providers: [{{use: tencent, endpoint: "http://{service.host}", {keys}}}]'
        await start_bot(offences.config(provider))
        offences.everywhere()
        await offences.answered()
    assert "The provider tencent failed" in caplog.text


async def take_the_lock(connection):
    """In a thread, since a transaction that the bot has open needs the event loop to end."""
    await asyncio.to_thread(connection.execute, "BEGIN IMMEDIATE")


async def test_a_locked_database(offences, start_bot, telegram, database, monkeypatch):
    monkeypatch.setattr(sqlite, "_WAIT_FOR_A_LOCK", 0.02)
    bot = await start_bot(offences.config())
    bot.alerts.tell = lambda problem: (told.append(problem), telegram._notify())
    told = []
    with contextlib.closing(sqlite3.connect(database, check_same_thread=False)) as other:
        await bot.idle()
        await take_the_lock(other)
        offences.everywhere()
        await telegram.until(lambda: sum("locked" in each for each in told) > 20)
        assert len(telegram.unconfirmed) == 3
    await offences.answered()


async def test_a_second_telegram_poller(offences, start_bot, telegram, caplog):
    await start_bot(offences.config())
    await telegram.drained()
    async with aiohttp.ClientSession() as other:
        for _ in range(3):
            await other.post(f"{telegram.url}/bot{telegram.token}/getUpdates")
            offences.on_telegram()
            await telegram.drained()
    await offences.answered()
    assert "Another program is reading" in caplog.text


async def test_an_appeal_and_an_outcome_wait_for_a_locked_database(
    scene, telegram, database, monkeypatch
):
    monkeypatch.setattr(sqlite, "_WAIT_FOR_A_LOCK", 0.02)
    await scene.start()
    told = []
    scene.bot.alerts.tell = lambda problem: (told.append(problem), telegram._notify())
    with contextlib.closing(sqlite3.connect(database, check_same_thread=False)) as other:
        telegram.before_answering = lambda method: method == "sendMessage" and take_the_lock(other)
        scene.group.say(scene.ann, BAD)
        await telegram.until(lambda: scene.group.posts)
        telegram.before_answering = lambda method: None
        telegram.say_privately(scene.ann, "/appeal a mistake")
        await telegram.until(lambda: len(told) >= 8)
    [case] = await scene.bot.settled()
    assert (case.appeal.reason, len(scene.group.posts)) == ("a mistake", 1)


async def test_a_second_bot_on_one_file_is_refused(on_telegram, monkeypatch):
    monkeypatch.setattr(lock, "_WAIT_FOR_A_STOP", 0)
    await on_telegram()
    with pytest.raises(SetupError, match="Another modbot is running"):
        await on_telegram()
