"""A Bot API server on loopback that keeps state, records calls, and fails on request."""

import asyncio
import contextlib
import copy
import hashlib
import inspect
import itertools
import json
import re
from collections import defaultdict, deque
from dataclasses import dataclass

from aiohttp import ClientSession, web

from tests.standins.files import FileHost
from tests.standins.telegram import spec
from tests.standins.telegram.chats import Channel, Group, User
from tests.standins.telegram.commands import Press, buttons, typed
from tests.standins.telegram.methods import ApiError, Methods

_SENT_ONLY_ON_REQUEST = {"chat_member", "message_reaction", "message_reaction_count"}
_PLAIN_TEXT = {"text", "parse_mode", "callback_query_id", "file_id", "secret_token"}


@dataclass(frozen=True)
class Call:
    method: str
    parameters: dict


class TelegramStandin:
    token = "7000000001:standin-token_for-loopback-tests-00"

    def __init__(self, clock):
        self.clock = clock
        self.bot = User(7000000001, "Modbot", is_bot=True)
        self.users = {self.bot.id: self.bot}
        self.groups = {}
        self.inboxes = {}
        """What the bot has sent to each user who started a chat with it."""
        self.yet_to_start = set()
        """Those who have an inbox only because they asked to join a group."""
        self.menus = {}
        """Each command's description, by the menu's scope and language."""
        self.presses = {}
        self.calls = []
        self.files = FileHost()
        self.file_paths = {}
        self.serves_files = True
        """False as on a self-hosted Bot API server."""
        self.unconfirmed = []
        self.violations = []
        self.rate_limits = False
        self.webhook = None
        self.webhook_secret = None
        self.before_answering = lambda method: None
        self._methods = Methods(self)
        self._ids = itertools.count(1001)
        self.update_ids = itertools.count(500_000)
        self.allowed_updates = None
        self._failures = defaultdict(deque)
        self._poller = None
        self._changed = asyncio.Event()

    async def __aenter__(self):
        app = web.Application()
        app.router.add_route("*", "/bot{token}/{method}", self._serve)
        app.router.add_get(f"/file/bot{self.token}/photos/{{name}}", self._serve_file)
        self._runner = web.AppRunner(app, access_log=None, handler_cancellation=True)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0).start()
        self.url = f"http://127.0.0.1:{self._runner.addresses[0][1]}"
        return self

    async def __aexit__(self, *_):
        self._poller = None
        self._notify()
        await self._runner.cleanup()
        assert not self.violations, "\n".join(self.violations)

    @property
    def config(self):
        return f'telegram: {{token: "{self.token}", api_url: "{self.url}"}}'

    def user(self, name, **traits):
        user = User(next(self._ids), name, **traits)
        self.users[user.id] = user
        return user

    def channel(self, name):
        return Channel(-1_002_000_000_000 - next(self._ids), name)

    def group(self, name="Gardening", *, basic=False, forum=False, bot="administrator"):
        """Make a group in which the bot has long been an "administrator" or a "member"."""
        id = (-4_000_000_000 if basic else -1_001_000_000_000) - next(self._ids)
        group = self.groups[id] = Group(self, id, name, basic=basic, forum=forum)
        earlier = list(self.unconfirmed)
        if bot:
            {"administrator": group.promote, "member": group.demote}[bot](self.bot)
        self.unconfirmed = earlier
        return group

    def photo(self, data, **fields):
        """Upload an image, and return a message's `photo`: a thumbnail, then the full size."""
        return [self._size(b"thumbnail", 90), self._size(data, 800) | fields]

    def _size(self, data, side):
        name = self.files.add(data)
        self.file_paths[name] = f"photos/{name}"
        unique = hashlib.sha256(data).hexdigest()[:16]
        return {"file_id": name, "file_unique_id": unique, "width": side, "height": side}

    def say_privately(self, user, *words, **fields):
        self.inboxes.setdefault(user, [])
        self.yet_to_start.discard(user)
        chat = {"id": user.id, "type": "private", "first_name": user.name}
        date = int(self.clock.now().timestamp())
        envelope = {"message_id": next(self._ids), "date": date, "chat": chat, "from": user.json}
        self.deliver(message=envelope | (typed(*words) if words else {}) | fields)

    def press(self, user, card, label):
        """Press a card's button. A deep link opens the private chat, and returns no `Press`."""
        button = buttons(card)[label]
        if "callback_data" in button:
            return self.forge_press(user, card, button["callback_data"])
        link = re.fullmatch(r"https://t\.me/(\w+)\?start=([\w-]{1,64})", button["url"], re.ASCII)
        assert link, f"{button['url']} is no deep link"
        assert link[1] == self.bot.json["username"]
        return self.say_privately(user, "/start", link[2])

    def forge_press(self, user, card, data):
        """Send any data as if from one of the bot's messages, as a modified app can."""
        id = str(4_000_000_000_000 + next(self._ids))
        self.presses[id] = Press(self.clock.now())
        query = {"id": id, "from": user.json, "chat_instance": "1", "data": data}
        self.deliver(callback_query=query | ({"message": card} if card else {}))
        return self.presses[id]

    async def answer_to(self, press):
        """Wait for the text that the presser is shown, which may be empty."""
        await self.until(lambda: press.answer is not None)
        return press.answer

    def deliver(self, *, off_spec=False, **body):
        """Queue an update. One that is malformed or from a later API on purpose is `off_spec`."""
        (kind,) = body
        wanted = self.allowed_updates
        if kind in wanted if wanted else kind not in _SENT_ONLY_ON_REQUEST:
            update = {"update_id": next(self.update_ids)} | copy.deepcopy(body)
            if not off_spec:
                self.violations += spec.result_faults("getUpdates", [update])
            self.unconfirmed.append(update)
            self._notify()

    def fail(self, method, failure, *, times=1):
        """Answer the next calls with an `ApiError`, a (status, page) pair, or "disconnect"."""
        self._failures[method] += [failure] * times

    def recover(self):
        """Drop the failures that have not happened yet."""
        self._failures.clear()

    def called(self, method):
        return [call.parameters for call in self.calls if call.method == method]

    async def until(self, predicate, timeout=10):
        """Wait for a change that makes `predicate()` true, and return its value."""
        async with asyncio.timeout(timeout):
            while not (value := predicate()):
                await self._changed.wait()
        return value

    async def drained(self):
        """Wait until the bot has confirmed every update and is asking for more."""
        await self.until(lambda: self._poller and not self.unconfirmed)

    async def push(self, **headers):
        """Send the waiting updates to the webhook until one is refused. Returns each status."""
        headers = headers or {"X-Telegram-Bot-Api-Secret-Token": self.webhook_secret}
        statuses = []
        async with ClientSession(headers=headers) as session:
            while self.unconfirmed and set(statuses) <= {200}:
                async with session.post(self.webhook, json=self.unconfirmed[0]) as response:
                    statuses.append(response.status)
                    del self.unconfirmed[: response.status == 200]
        return statuses

    def _notify(self):
        self._changed.set()
        self._changed = asyncio.Event()

    async def _serve_file(self, request):
        if not self.serves_files:
            return web.json_response(ApiError(404, "Not Found").body, status=404)
        return await self.files.serve(request)

    async def _serve(self, request):
        method = request.match_info["method"]
        form = {**request.query, **await request.post()}
        parameters = {key: _decode(key, value) for key, value in form.items()}
        self.violations += spec.request_faults(method, parameters)
        self.calls.append(Call(method, parameters))
        try:
            match self._failures[method].popleft() if self._failures[method] else None:
                case ApiError() as failure:
                    raise failure
                case (status, page):
                    return web.Response(status=status, text=page, content_type="text/html")
                case "disconnect":
                    request.transport.abort()
                    return web.Response()
            if request.match_info["token"] != self.token:
                raise ApiError(401, "Unauthorized")
            return web.json_response({"ok": True, "result": await self._answer(method, parameters)})
        except ApiError as failure:
            return web.json_response(failure.body, status=failure.status)
        except Exception as crash:
            self.violations.append(f"the stand-in could not answer {method}: {crash!r}")
            raise
        finally:
            self._notify()

    async def _answer(self, method, parameters):
        if method == "getUpdates":
            return await self._get_updates(**parameters)
        name = re.sub("[A-Z]", lambda capital: "_" + capital[0].lower(), method)
        if not hasattr(self._methods, name):
            raise ApiError(404, "Not Found")
        result = getattr(self._methods, name)(**parameters)
        self.violations += spec.result_faults(method, result)
        if inspect.isawaitable(pending := self.before_answering(method)):
            await pending
        return result

    async def _get_updates(self, offset=0, limit=100, timeout=0, allowed_updates=None):
        if self.webhook:
            raise ApiError(
                409,
                "Conflict: can't use getUpdates method while webhook is active; "
                "use deleteWebhook to delete the webhook first",
            )
        if allowed_updates is not None:
            self.allowed_updates = allowed_updates
        self.unconfirmed = [x for x in self.unconfirmed if x["update_id"] >= offset]
        self._poller = this = object()
        self._notify()
        try:
            with contextlib.suppress(TimeoutError):
                await self.until(lambda: self.unconfirmed or self._poller is not this, timeout)
            if self._poller is not this:
                raise ApiError(
                    409,
                    "Conflict: terminated by other getUpdates request; "
                    "make sure that only one bot instance is running",
                )
            return self.unconfirmed[:limit]
        finally:
            if self._poller is this:
                self._poller = None


def _decode(key, value):
    """A form holds only text. Numbers, flags and objects are JSON inside it."""
    if key not in _PLAIN_TEXT:
        with contextlib.suppress(ValueError):
            return json.loads(value)
    return value
