"""What every moderation service's stand-in does: listen, record, count the rate and misbehave."""

import asyncio
import time
from collections import defaultdict, deque
from dataclasses import dataclass, field

from aiohttp import web


class Rejection(Exception):
    """Carries an error code."""


def require(condition, code):
    if not condition:
        raise Rejection(code)


@dataclass
class Call:
    """A request that arrived."""

    arrived: float = field(default_factory=time.monotonic)
    signed_with: str = ""
    signature: str = ""
    common: dict = field(default_factory=dict)
    params: dict = field(default_factory=dict)
    text: str = ""
    image: bytes = b""
    error: str = ""


class Service:
    """A subclass writes `_admit`, which raises `Rejection`, and `_rejected` and `_answer`."""

    path = "/"

    def __init__(self, *, rate_limit=1000, delay=0, now=time.time):
        self.rate_limit, self.delay, self.now = rate_limit, delay, now
        self.calls = []
        self._flags = []
        self._faults = []
        self._last_second = defaultdict(deque)
        self._arrival = asyncio.Event()

    async def __aenter__(self):
        app = web.Application(client_max_size=20 * 2**20)
        app.router.add_route("*", self.path, self._handle)
        self._runner = web.AppRunner(
            app, access_log=None, handler_cancellation=True, shutdown_timeout=0.1
        )
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0, backlog=1024).start()
        self.host = f"127.0.0.1:{self._runner.addresses[0][1]}"
        return self

    async def __aexit__(self, *_):
        await self._runner.cleanup()

    # A fault meets the next `times` valid calls (by default, all) whose text holds `containing`.

    def send(self, body=b"", status=200, headers=None, **when):
        async def fault(request):
            return web.Response(body=body, status=status, headers=headers)

        self._add_fault(fault, **when)

    def hang(self, **when):
        self._add_fault(lambda request: asyncio.Event().wait(), **when)

    def hang_up(self, last_words=b"", **when):
        async def fault(request):
            request.transport.write(last_words)
            request.transport.close()
            return web.Response()

        self._add_fault(fault, **when)

    def recover(self):
        self._faults.clear()

    async def wait_for_calls(self, count):
        while len(self.calls) < count:
            self._arrival.clear()
            await self._arrival.wait()

    def _add_fault(self, act, times=float("inf"), containing=""):
        self._faults.append({"act": act, "left": times, "containing": containing})

    def _within_rate(self, call, limit, action=""):
        recent = self._last_second[action]
        while recent and recent[0] <= call.arrived - 1:
            recent.popleft()
        if len(recent) >= limit:
            return False
        recent.append(call.arrived)
        return True

    def _found_in(self, call):
        return [
            (w, found) for w, found in self._flags if w in call.text or w.encode() in call.image
        ]

    async def _handle(self, request):
        body = await request.read()
        call = Call()
        self.calls.append(call)
        self._arrival.set()
        try:
            self._admit(request, body, call)
        except Rejection as rejection:
            call.error = str(rejection)
            return self._rejected(call.error)
        for fault in self._faults:
            if fault["left"] and fault["containing"] in call.text:
                fault["left"] -= 1
                return await fault["act"](request)
        await asyncio.sleep(self.delay)
        return self._answer(call)
