"""Updates by webhook, in place of polling."""

import pytest

from tests.harness.platforms import BAD, LIBRARIES
from tests.harness.ports import free_port


@pytest.fixture
def start(telegram, start_bot):
    def hooked(url="http://127.0.0.1:{}/hook"):
        port = free_port()
        hook = f'{{webhook: {{url: "{url.format(port)}", port: {port}}}, '
        return start_bot(f"platforms:\n  {telegram.config.replace('{', hook)}\n{LIBRARIES}")

    return hooked


async def test_an_update_needs_the_secret_and_is_stored_before_it_is_answered(
    telegram, group, start
):
    bot = await start()
    sent = group.say(group.member(), BAD)
    assert await telegram.push(**{"X-Telegram-Bot-Api-Secret-Token": "wrong"}) == [403]
    assert await telegram.push(Other="header") == [403]
    telegram.unconfirmed *= 2
    assert await telegram.push() == [200, 200]
    await bot.idle()
    assert (len(await bot.cases()), group.is_deleted(sent)) == (1, True)
    assert (telegram.called("getUpdates"), "chat_member" in telegram.allowed_updates) == ([], True)


async def test_going_back_to_polling_takes_the_webhook_away(telegram, group, start, on_telegram):
    await (await start()).stop()
    group.say(group.member(), BAD)
    assert len(await (await on_telegram()).settled()) == 1


async def test_an_address_that_telegram_refuses_is_named(start, caplog):
    await start("http://example.org/{}")
    assert "needs a public https://" in caplog.text
