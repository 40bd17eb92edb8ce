"""Runs the Telegram adapter by itself for a host that only records."""

import asyncio

import pytest

from modbot import Command, Message, Parameter
from modbot_adapters.telegram import TelegramAdapter


def described(text):
    return {"en": text, "zh": f"中文 {text}", "ru": f"По-русски {text}"}


COMMANDS = (
    Command(name="appeal", descriptions=described("Appeal"), in_private=True),
    Command(name="report", descriptions=described("Report " + "at length " * 30)),
    Command(name="check", descriptions=described("Check"), for_moderators=True, in_private=True),
    Command(
        name="ban",
        descriptions={"en": "Ban"},
        parameters=(Parameter(name="member", kind="member", descriptions=described("Who")),),
        for_moderators=True,
    ),
)


class RecordingHost:
    commands = COMMANDS

    def __init__(self, standin):
        self._standin = standin
        self.events = []
        self.alerts = []
        self.drops = []
        self.is_connected = False

    def connected(self):
        self.is_connected = True

    async def handle(self, *events):
        self.events += events

    def dropped(self, cause, count=1):
        self.drops += [cause] * count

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
