"""The conformance suite, against the stand-in for Discord."""

import json

import pytest

from modbot import FOREVER, Restraints
from modbot.testing import AdapterConformance, AdapterDriver
from tests.standins.discord.routes import ROUTES


def visible(message):
    return message.text + json.dumps(message.fields, ensure_ascii=False)


class DiscordDriver(AdapterDriver):
    def __init__(self, adapter, server):
        self._server, self._alice = server, server.member()
        self.adapter, self.community, self.room = adapter, server.community, server.general.id
        self.member, self.moderator = self._alice.id, server.moderator().id

    async def say(self, text):
        self._alice.say(text)

    async def shown(self):
        return [visible(x) for x in self._server.general.messages.values() if not x.deleted]

    async def told(self):
        return [visible(x) for x in self._alice.dms]

    async def restraints(self):
        alice = self._alice
        banned = FOREVER if alice.banned else None
        return Restraints(muted_until=alice.muted_until, banned_until=banned, present=alice.present)

    async def command(self, name):
        await self._alice.command(name)

    async def press(self, label):
        await self._alice.press(self._server.general.posts[-1], label)

    async def send_image(self, data):
        self._alice.say(attachments=[self._server.discord.upload(data)])

    async def break_down(self):
        for name in ROUTES:
            self._server.discord.fail(name, times=20)


class TestDiscord(AdapterConformance):
    @pytest.fixture
    def driver(self, unstarted, server):
        return DiscordDriver(unstarted, server)
