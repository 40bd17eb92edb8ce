"""Runs the adapter alone against the stand-in, with a host that only records."""

import asyncio

import pytest

from modbot import Message
from modbot_adapters.discord import DiscordAdapter


class RecordingHost:
    def __init__(self, standin):
        self.standin = standin
        self.events = []
        self.alerts = []
        self.connections = 0

    def connected(self):
        self.connections += 1
        self.standin.changed()

    async def handle(self, *events):
        self.events += events
        self.standin.changed()

    def alert(self, problem):
        if problem not in self.alerts:
            self.alerts.append(problem)
        self.standin.changed()

    def versions(self, sent):
        return [x for x in self.events if isinstance(x, Message) and x.id == sent.id]

    async def read(self, sent, version=1):
        """Return a stand-in's message as the adapter reported it."""
        await self.standin.until(lambda: len(self.versions(sent)) >= version)
        return self.versions(sent)[version - 1]


@pytest.fixture
def host(discord):
    return RecordingHost(discord)


@pytest.fixture
def unstarted(discord, clock):
    settings = DiscordAdapter.settings_model(token=discord.token, api_url=discord.api_url)
    return DiscordAdapter(settings, clock)


@pytest.fixture
async def launch(unstarted, host):
    """Start the adapter, and return its task."""
    tasks = []

    def start():
        tasks.append(asyncio.create_task(unstarted.run(host)))
        return tasks[-1]

    yield start
    for task in tasks:
        task.cancel()
    await asyncio.gather(*tasks, return_exceptions=True)


@pytest.fixture
async def adapter(server, host, unstarted, launch):
    """The adapter, connected."""
    running = launch()
    await host.standin.until(lambda: host.connections)
    yield unstarted
    assert not running.done(), running.exception()
