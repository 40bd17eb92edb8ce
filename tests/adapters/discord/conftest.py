"""Runs the adapter alone against the stand-in, with a host that only records."""

import asyncio

import pytest

from modbot import Card, Command, Entered, Invocation, Message, Parameter
from modbot_adapters.discord import DiscordAdapter


def described(text):
    return {"en": text, "zh": f"{text}（中文）", "ru": f"{text} (по-русски)"}


def parameter(name, kind, *choices):
    return Parameter(name=name, kind=kind, descriptions=described(name), choices=choices)


CASE, REASON = parameter("case", "case"), parameter("reason", "text")
COMMANDS = (
    Command(
        name="appeal", descriptions=described("Appeal"), parameters=(CASE, REASON), in_private=True
    ),
    Command(
        name="report",
        descriptions=described("Report"),
        parameters=(parameter("message", "message"), REASON),
        menu=described("Report"),
    ),
    Command(
        name="warn",
        descriptions=described("Warn"),
        parameters=(parameter("member", "member"), REASON),
        for_moderators=True,
    ),
    Command(
        name="queue",
        descriptions=described("Queue"),
        parameters=(parameter("decision", "word", "confirm", "dismiss"), CASE),
        for_moderators=True,
    ),
)


class RecordingHost:
    """It answers each invocation with "Done"."""

    def __init__(self, standin):
        self.standin = standin
        self.commands = COMMANDS
        self.events = []
        """Messages and joins."""
        self.entered = []
        self.invocations = []
        self.alerts = []
        self.drops = []
        self.connections = 0

    def connected(self):
        self.connections += 1
        self.standin.changed()

    async def handle(self, *events):
        for event in events:
            if isinstance(event, Invocation):
                self.invocations.append(event)
                await event.respond(Card(lines=(("Done",),)))
            else:
                (self.entered if isinstance(event, Entered) else self.events).append(event)
        self.standin.changed()

    def dropped(self, cause, count=1):
        self.drops += [cause] * count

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
    """The adapter, connected and with its commands registered."""
    running = launch()
    await host.standin.until(lambda: host.connections and host.standin.commands)
    yield unstarted
    assert not running.done(), running.exception()
