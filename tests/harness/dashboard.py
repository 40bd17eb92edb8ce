"""The dashboard of the `scene`, and visitors who use it over plain HTTP."""

import html
import json
import re
from dataclasses import dataclass

import aiohttp
import pytest
from yarl import URL

from modbot.config.listener_settings import DashboardSettings
from modbot.values.sign_ins import Holder
from tests.harness.ports import free_port


@dataclass
class Answer:
    status: int
    html: str
    headers: object
    url: URL

    @property
    def text(self):
        """What a reader sees."""
        body = re.sub(r"<[^>]*>", "", self.html.partition("<body>")[2])
        return html.unescape(" ".join(body.split()))

    @property
    def notices(self):
        return [html.unescape(x) for x in re.findall(r'<p class="notice.*?">(.*?)</p>', self.html)]

    def values(self, name):
        """Those of the inputs and buttons with this name."""
        found = re.findall(rf'name="{name}" value="(.*?)"', self.html)
        return [html.unescape(value) for value in found]


class Visitor:
    """A browser without JavaScript. A path is relative to the pages of the scene's group."""

    def __init__(self, dashboard):
        self._dashboard = dashboard
        self.session = aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True))
        self.form_token = ""

    async def get(self, path, **options):
        return await self._request("GET", path, **options)

    async def post(self, path, headers=None, **fields):
        """Follows the redirect. A list stands for a field that is given several times."""
        fields = {"form_token": self.form_token} | fields
        lists = {name: x if isinstance(x, list) else [x] for name, x in fields.items()}
        form = [(name, str(value)) for name, values in lists.items() for value in values]
        origin = {"Origin": str(URL(self._dashboard.root).origin())}
        return await self._request(
            "POST", path, data=form, headers=origin if headers is None else headers
        )

    async def sign_in(self, link):
        return await self.post(f"{self._dashboard.root}sign-in", token=URL(link).query["token"])

    async def _request(self, method, path, **options):
        url = URL(self._dashboard.url("")).join(URL(path))
        async with self.session.request(method, url, **options) as response:
            answer = Answer(response.status, await response.text(), response.headers, response.url)
        self.form_token = next(iter(answer.values("form_token")), self.form_token)
        return answer


class Dashboard:
    def __init__(self, scene):
        self.scene, self.visitors = scene, []

    async def start(self, policy="", *, url="http://127.0.0.1:{port}/mod", **options):
        self.port = free_port()
        given = {"port": self.port, "url": url.format(port=self.port)}
        self.settings = DashboardSettings(**given)
        self.root = self.settings.root
        await self.scene.start(f"dashboard: {json.dumps(given)}\n{policy}", **options)
        await self.scene.say(self.scene.bob, "good morning")  # So that the bot knows the group.
        return self

    def url(self, path):
        return f"{self.root}c/{self.scene.group.community}/{path}"

    async def link(self, user=None):
        """A sign-in link for anybody, whatever their rights; by default for the moderator."""
        user = user or self.scene.mod
        holder = Holder(
            platform="telegram",
            member=str(user.id),
            name=user.name,
            communities=(self.scene.group.community,),
        )
        return await self.scene.bot.operations.sessions.new_link(self.settings, holder)

    def visitor(self):
        self.visitors.append(Visitor(self))
        return self.visitors[-1]

    async def signed_in(self, user=None):
        visitor = self.visitor()
        await visitor.sign_in(await self.link(user))
        return visitor


@pytest.fixture
async def dashboard(scene):
    """`await dashboard.start(yaml)`, then `mod = await dashboard.signed_in()`."""
    dashboard = Dashboard(scene)
    yield dashboard
    for visitor in dashboard.visitors:
        await visitor.session.close()
