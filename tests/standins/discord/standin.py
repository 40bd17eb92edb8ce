"""The stand-in as a test sees it: one object that serves HTTP and holds the world."""

import asyncio
import json
from collections import defaultdict, deque
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from urllib.parse import unquote

from aiohttp import web

from tests.standins.discord import commands, rest  # noqa: F401 (they fill in ROUTES)
from tests.standins.discord.channels import PRIVATE, Channel
from tests.standins.discord.gateway import Gateway
from tests.standins.discord.limits import RateLimited, too_many
from tests.standins.discord.people import User
from tests.standins.discord.routes import ROUTES, ApiError
from tests.standins.discord.servers import Server
from tests.standins.discord.spec import Spec
from tests.standins.files import FileHost

_EPOCH = datetime(2015, 1, 1, tzinfo=UTC)
_MILLISECOND = timedelta(milliseconds=1)


@dataclass
class Call:
    name: str
    """The handler's name in rest.py or commands.py: `delete`, `post`, `ban`..."""
    method: str
    route: str
    ids: dict
    query: dict
    body: dict
    reason: str
    status: int | None = None

    @property
    def for_interaction(self):
        """These carry a token of their own, and are outside the bot's rate limits."""
        return self.route.startswith(("/interactions/", "/webhooks/"))


class Discord:
    def __init__(self, clock):
        self.clock = clock
        self.token = "c3RhbmQtaW4.not-a-real.discord-token"
        self.content_intent = True
        self.members_intent = True
        self.user_installs = True
        self.rate_limits = None
        """Set to a `RateLimits` to turn them on."""
        self.dms_a_minute = 20
        """Discord does not publish its figure."""
        self.dms_opened = []
        self.calls = []
        self.before_answering = lambda name: None
        self.files = FileHost()
        self.spec = Spec()
        self.gateway = Gateway(self)
        self.servers, self.channels, self.users, self.nonces = {}, {}, {}, {}
        self.commands = {}
        """What is registered, by type and name."""
        self.interactions = {}
        self._last_id = 0
        self._faults = defaultdict(deque)
        self._change = asyncio.Event()
        self.user = User(self, "modbot", bot=True)
        self.operator = User(self, "operator")

    async def __aenter__(self):
        app = web.Application()
        app.router.add_get("/gateway", self.gateway.serve)
        app.router.add_get("/attachments/{name}", self.files.serve)
        for name, (method, path, _) in ROUTES.items():
            app.router.add_route(method, f"/api/v10{path}", partial(self._serve, name))
        self._runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.1)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0).start()
        port = self._runner.addresses[0][1]
        self.api_url = f"http://127.0.0.1:{port}/api/v10"
        self.gateway_url = f"ws://127.0.0.1:{port}/gateway"
        return self

    async def __aexit__(self, *_):
        await self.gateway.drop()
        await self._runner.cleanup()
        assert not self.spec.violations, "\n".join(self.spec.violations)

    @property
    def config(self):
        """Its entry under `platforms:`."""
        return f'discord: {{token: "{self.token}", api_url: "{self.api_url}"}}'

    @property
    def application_flags(self):
        return self.members_intent << 15 | self.content_intent << 19

    def server(self, name="Chess club", *, just_invited=False):
        """Make a server that has the bot, with every permission that it asks for."""
        server = Server(self, name)
        if not just_invited:
            server.bot.joined_at -= timedelta(days=60)
        self.servers[server.id] = server
        self.dispatch("GUILD_CREATE", server.json())
        return server

    def upload(self, data, **fields):
        """Return an entry for a message's `attachments`."""
        url = self.api_url.replace("/api/v10", f"/attachments/{self.files.add(data)}")
        file = {"id": self.new_id(), "filename": "image.png", "content_type": "image/png"}
        return file | {"size": len(data), "url": url, "proxy_url": url} | fields

    def chat_with(self, user):
        known = (x for x in self.channels.values() if x.kind == PRIVATE and x.owner is user)
        return next(known, None) or Channel(self, None, "", PRIVATE, owner=user)

    def called(self, *names):
        return [call for call in self.calls if call.name in names]

    def fail(self, name, status=503, *, code=0, times=1, after_acting=False):
        """Answer the next calls of an endpoint with an error. A status of None hangs up instead."""
        answer = (status, {"code": code, "message": "Injected"}, {})
        self._faults[name] += [(answer, after_acting)] * times

    def recover(self):
        """Drop the failures that have not happened yet."""
        self._faults.clear()

    def throttle(self, name, retry_after, *, everywhere=False):
        """Answer the next call of an endpoint with a 429."""
        self._faults[name].append((too_many(retry_after, everywhere=everywhere), False))

    async def until(self, predicate, timeout=10):
        """Wait for a change of state that makes `predicate()` true, and return its value."""
        async with asyncio.timeout(timeout):
            while not (value := predicate()):
                await self._change.wait()
        return value

    def changed(self):
        self._change.set()
        self._change = asyncio.Event()

    def dispatch(self, event, payload):
        self.gateway.dispatch(event, payload)
        self.changed()

    def new_id(self):
        self._last_id = max(self._last_id + 1, (self.clock.now() - _EPOCH) // _MILLISECOND << 22)
        return str(self._last_id)

    def time_of(self, snowflake):
        return _EPOCH + (int(snowflake) >> 22) * _MILLISECOND

    async def _serve(self, name, request):
        method, path, _ = ROUTES[name]
        reason = request.headers.get("X-Audit-Log-Reason", "")
        body = await request.json() if request.can_read_body else {}
        ids, query = dict(request.match_info), dict(request.query)
        call = Call(name, method, path, ids, query, body, unquote(reason))
        self.calls.append(call)
        if len(reason) > 512:
            self.spec.violations.append(f"{name}: the audit log reason is too long")
        if call.for_interaction or request.headers.get("Authorization") == f"Bot {self.token}":
            call.status, answer, headers = self._answer(call)
        else:
            call.status, answer, headers = 401, {"code": 0, "message": "401: Unauthorized"}, {}
        self.before_answering(name)
        self.changed()
        if call.status is None:
            request.transport.abort()
            return web.Response()
        self.spec.check_call(call, call.status, answer)
        if answer is None:
            return web.Response(status=call.status, headers=headers)
        # discord.py takes the answer for JSON only if no charset follows the type.
        headers = {**headers, "Content-Type": "application/json"}
        return web.Response(status=call.status, body=json.dumps(answer).encode(), headers=headers)

    def _answer(self, call):
        if self._faults[call.name]:
            answer, after_acting = self._faults[call.name].popleft()
            if after_acting:
                self._act(call)
            return answer
        limited = self.rate_limits and not call.for_interaction
        refusal, headers = self.rate_limits.admit(call) if limited else (None, {})
        status, answer, more = refusal or self._act(call)
        return status, answer, headers | more

    def _act(self, call):
        try:
            answer = ROUTES[call.name][2](self, call)
        except RateLimited as limit:
            return too_many(limit.retry_after)
        except ApiError as error:
            return error.status, error.body, {}
        return (204 if answer is None else 200), answer, {}
