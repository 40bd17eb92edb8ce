"""Connecting, confirming updates, and failing without giving anything away."""

import asyncio
import itertools
import logging
import traceback

import httpx
import pytest
from pydantic import ValidationError

from modbot import Card, SetupError, Unavailable
from modbot_adapters.telegram import TelegramAdapter
from tests.standins.telegram.methods import ApiError, too_many_requests

CARD = Card(lines=(("private words",),))


async def stop(task):
    task.cancel()
    with pytest.raises(asyncio.CancelledError):
        await task


async def test_an_update_that_was_not_stored_comes_again(telegram, group, unstarted, host):
    class FullDisk(type(host)):
        async def handle(self, *events):
            raise OSError("disk full")

    group.say(group.member(), "keep me")
    with pytest.raises(OSError, match="disk full"):
        await unstarted.run(FullDisk(telegram))

    running = asyncio.create_task(unstarted.run(host))

    assert [x.text for x in await host.heard()] == ["keep me"]
    await stop(running)


async def test_a_cancelled_run_can_be_started_again(group, unstarted, host):
    ann = group.member()
    for text in ("one", "two"):
        group.say(ann, text)
        running = asyncio.create_task(unstarted.run(host))
        await host.heard()
        await stop(running)

    assert host.is_connected
    assert [x.text for x in host.events] == ["one", "two"]


async def test_an_unreadable_update_costs_only_itself(telegram, group, adapter, host, caplog):
    ann = group.member()
    group.say(ann, "before")
    telegram.deliver(message={"text": "private words"}, off_spec=True)
    telegram.deliver(message=group.compose(ann, "private words", date="soon"), off_spec=True)
    group.say(ann, "after")

    assert [x.text for x in await host.heard()] == ["before", "after"]
    assert caplog.text.count("could not be read") == 2
    assert "private words" not in caplog.text


async def test_updates_are_not_lost_when_their_numbering_restarts(telegram, group, adapter, host):
    ann = group.member()
    group.say(ann, "before a quiet week")
    await host.heard()

    telegram.update_ids = itertools.count(7)
    group.say(ann, "after it")

    assert len(await host.heard()) == 2


async def test_polling_outlasts_faults_and_waits_as_told(
    telegram, group, adapter, host, clock, monkeypatch
):
    waits = []

    async def note(seconds):
        waits.append(seconds)

    monkeypatch.setattr(clock, "sleep", note)
    for failure in ("disconnect", (502, "<html>"), too_many_requests(17), (200, "rubbish")):
        telegram.fail("getUpdates", failure)
    group.say(group.member(), "once")

    assert [x.text for x in await host.heard()] == ["once"]
    assert waits == [0.5, 1, 17, 4]


async def test_a_second_poller_is_reported_and_outlasted(telegram, group, adapter, host):
    async with httpx.AsyncClient() as rival:
        await rival.post(f"{telegram.url}/bot{telegram.token}/getUpdates")
    group.say(group.member(), "still here")

    assert len(await host.heard()) == 1
    assert "Another program" in host.alerts[0]


async def test_a_webhook_is_left_alone_and_named(telegram, unstarted, host):
    telegram.webhook = "https://other.example/hook"

    with pytest.raises(SetupError, match="deleteWebhook"):
        await unstarted.run(host)
    assert {call.method for call in telegram.calls} - {"setMyCommands"} == {"getMe", "getUpdates"}


async def test_a_rejected_token_says_where_to_get_another(telegram, unstarted, host):
    token, telegram.token = telegram.token, "7000000001:revoked"

    with pytest.raises(SetupError, match="@BotFather") as raised:
        await unstarted.run(host)

    assert not host.is_connected
    assert token not in "".join(traceback.format_exception(raised.value))


async def test_a_wrong_address_is_named(telegram, unstarted, host):
    telegram.fail("getMe", (404, "<html>"))

    with pytest.raises(SetupError, match="api_url"):
        await unstarted.run(host)


async def test_no_log_or_error_holds_the_token_or_a_text(telegram, group, unstarted, caplog):
    caplog.set_level(logging.DEBUG)
    page = f"Cannot reach /bot{telegram.token}/sendMessage"
    await unstarted.post(str(group.id), CARD)

    for failure in ((502, page), (403, page), (200, page), ApiError(500, page), "disconnect"):
        telegram.fail("sendMessage", failure)
        with pytest.raises(Unavailable) as raised:
            await unstarted.post(str(group.id), CARD)
        assert telegram.token not in str(raised.value)
        assert (raised.value.__context__, raised.value.__cause__) == (None, None)

    assert caplog.records
    assert telegram.token not in caplog.text
    assert "private words" not in caplog.text


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"token": "hunter2"}, "@BotFather"),
        ({"token": "bot12:hunter2"}, "@BotFather"),
        ({"token": "12:hunter2/../x"}, "@BotFather"),
        ({"token": "12:hunter2", "api_url": "api.telegram.org"}, "server's address"),
        ({"token": "12:hunter2", "api_url": "http://localhost:port"}, "server's address"),
        ({"token": "12:hunter2", "api_url": "http://localhost/bot"}, "server's address"),
        ({"token": "12:hunter2", "api_url": "http://localhost/bot12:hunter2"}, "server's address"),
    ],
)
def test_a_malformed_setting_is_explained_without_the_token(settings, advice):
    with pytest.raises(ValidationError, match=advice) as raised:
        TelegramAdapter.settings_model(**settings)

    assert "hunter2" not in str(raised.value)


def test_a_pasted_token_and_address_are_tidied():
    settings = TelegramAdapter.settings_model(token=" 12:abc\n", api_url="http://bot:8081/")

    assert (settings.token.get_secret_value(), settings.api_url) == ("12:abc", "http://bot:8081")
