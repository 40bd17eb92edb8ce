"""A Telegram group whose newcomers are sent to the page."""

import json
import re

import aiohttp
import pytest

from tests.harness.ports import free_port
from tests.standins.tianyu import TianyuStandIn


class Gate:
    def __init__(self, scene, tianyu, session):
        self.scene, self.tianyu, self._session = scene, tianyu, session

    async def start(self, policy="", *, tianyu=None, **settings):
        port = free_port()
        settings |= {"url": f"http://127.0.0.1:{port}/gate", "port": port}
        if tianyu is not None:
            keys = {"secret_id": self.tianyu.secret_id, "secret_key": self.tianyu.secret_key}
            settings["tianyu"] = keys | {"endpoint": f"http://{self.tianyu.host}"} | tianyu
        await self.scene.start(f"gate: always\nverification: {json.dumps(settings)}\n{policy}")
        await self.scene.bot.settled()

    async def newcomer(self, user=None):
        """Returns a held member, with their link."""
        user = user or self.scene.telegram.user("New")
        self.scene.group.join(user)
        return user, await self.link(user)

    async def link(self, user):
        await self.scene.bot.settled()
        await self.scene.privately(user, "/verify")
        [entity] = self.scene.telegram.inboxes[user][-1]["entities"]
        return entity["url"]

    async def open(self, link):
        async with self._session.get(link) as response:
            return response.status, await response.text()

    async def answer(self, link, html, answer, **headers):
        form = {"token": re.search(r'name="token" value="(.*?)"', html)[1], "answer": str(answer)}
        async with self._session.post(link, data=form, headers=headers) as response:
            return response.status, await response.text()

    async def slide(self, link, ticket=None, **headers):
        _, html = await self.open(link)
        return await self.answer(link, html, ticket or self.tianyu.ticket(), **headers)

    async def holds(self, user):
        await self.scene.bot.settled()
        return bool(self.scene.group.muted_until(user))


@pytest.fixture
async def gate(scene, clock):
    async with (
        TianyuStandIn(now=lambda: clock.now().timestamp()) as tianyu,
        aiohttp.ClientSession() as session,
    ):
        yield Gate(scene, tianyu, session)
