"""Runs the Telegram adapter by itself for a host that only records, or inside the whole bot."""

import asyncio
import textwrap

import pytest

from modbot import Message
from modbot_adapters.telegram import TelegramAdapter


class RecordingHost:
    def __init__(self, standin):
        self._standin = standin
        self.events = []
        self.alerts = []
        self.is_connected = False

    def connected(self):
        self.is_connected = True

    async def handle(self, *events):
        self.events += events

    def alert(self, problem):
        if problem not in self.alerts:
            self.alerts.append(problem)

    async def heard(self, kind=Message):
        """Wait for all updates so far, and return the events of one kind."""
        await self._standin.drained()
        return [event for event in self.events if isinstance(event, kind)]


@pytest.fixture
def host(telegram):
    return RecordingHost(telegram)


@pytest.fixture
def group(telegram):
    return telegram.group()


@pytest.fixture
async def unstarted(telegram, clock):
    settings = TelegramAdapter.settings_model(token=telegram.token, api_url=telegram.url)
    adapter = TelegramAdapter(settings, clock)
    yield adapter
    await adapter.close()


@pytest.fixture
async def adapter(unstarted, host):
    running = asyncio.create_task(unstarted.run(host))
    await host.heard()
    yield unstarted
    running.cancel()
    with pytest.raises(asyncio.CancelledError):
        await running


@pytest.fixture
def moderate(telegram, start_bot):
    """`await moderate(yaml)` starts the whole bot, with "examplecoin" and bad.example blocked."""

    async def start(policy="", **options):
        bot = await start_bot(
            f"platforms:\n  {telegram.config}\n"
            "libraries: {banned: {words: [examplecoin], domains: [bad.example]}}\n"
            + textwrap.dedent(policy),
            **options,
        )

        async def settled():
            """Wait for all updates so far and the actions that they call for; return the cases."""
            await telegram.drained()
            await bot.idle()
            return await bot.cases()

        bot.settled = settled
        return bot

    return start
