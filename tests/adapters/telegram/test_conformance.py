"""The conformance suite, against the stand-in for Telegram."""

import pytest

from modbot import Restraints
from modbot.testing import AdapterConformance, AdapterDriver
from modbot_adapters.telegram import TelegramAdapter


class TelegramDriver(AdapterDriver):
    def __init__(self, adapter, telegram, group):
        self._telegram, self._group, self._ann = telegram, group, group.member()
        telegram.inboxes[self._ann] = []
        self.adapter, self.community, self.room = adapter, group.community, str(group.id)
        self.member, self.moderator = str(self._ann.id), str(group.owner.id)

    async def say(self, text):
        self._group.say(self._ann, text)

    async def shown(self):
        group = self._group
        return [x["text"] for x in group.messages.values() if not group.is_deleted(x)]

    async def told(self):
        return [x["text"] for x in self._telegram.inboxes[self._ann]]

    async def restraints(self):
        group, ann = self._group, self._ann
        return Restraints(
            muted_until=group.muted_until(ann),
            banned_until=group.banned_until(ann),
            present=group.has(ann),
        )

    async def command(self, name):
        self._group.command(self._ann, f"/{name}")

    async def press(self, label):
        self._telegram.press(self._ann, self._group.posts[-1], label)

    async def send_image(self, data):
        self._group.say(self._ann, photo=self._telegram.photo(data))

    async def break_down(self):
        lookups = ("getChatMember", "getChatAdministrators")
        for method in ("sendMessage", "deleteMessage", "deleteMessages", *lookups):
            self._telegram.fail(method, (502, "Bad Gateway"), times=20)


class TestTelegram(AdapterConformance):
    @pytest.fixture
    def driver(self, telegram, group, clock):
        settings = TelegramAdapter.settings_model(token=telegram.token, api_url=telegram.url)
        return TelegramDriver(TelegramAdapter(settings, clock), telegram, group)
