"""The gateway: sessions, intents, heartbeats and resuming."""

import asyncio
import contextlib
import json
from collections import deque

from aiohttp import WSMsgType, web

from tests.standins.discord.channels import without_content

DISPATCH, HEARTBEAT, IDENTIFY, RESUME, INVALID_SESSION, HELLO, ACK = 0, 1, 2, 6, 9, 10, 11
GUILDS, MEMBERS, PRESENCES, MESSAGES, DMS, CONTENT = (1 << n for n in (0, 1, 8, 9, 12, 15))
MODERATION, REACTIONS = 1 << 2, 1 << 10


class Session:
    def __init__(self, session_id, intents, shard):
        self.shard, self.shard_count = shard
        self.id = session_id
        self.intents = intents
        self.sequence = 0
        self.heard = 0
        self.history = deque(maxlen=50_000)
        self.outbox = None

    def covers(self, server_id):
        """What happens in no server goes to shard 0."""
        return (int(server_id or 0) >> 22) % self.shard_count == self.shard

    def send(self, event, payload):
        self.sequence += 1
        frame = json.dumps({"op": DISPATCH, "t": event, "s": self.sequence, "d": payload})
        self.history.append((self.sequence, frame))
        if self.outbox is not None:
            self.outbox.put_nowait(frame)


class Gateway:
    def __init__(self, discord):
        self.discord = discord
        self.sessions = {}
        self.sessions_left = 1000
        self.identified = []
        """The time of each attempt to start a session."""
        self.resumes = 0
        self.close_new_sessions_with = None
        self._sockets = set()

    @property
    def live(self):
        return [session for session in self.sessions.values() if session.outbox is not None]

    def dispatch(self, event, payload):
        server_id = payload.get("guild_id") or (event.startswith("GUILD_") and payload["id"])
        for session in (x for x in self.sessions.values() if x.covers(server_id)):
            if event == "INTERACTION_CREATE":  # It needs no intent.
                session.send(event, payload)
            elif session.intents & self._intent_for(event, payload):
                blind = "content" in payload and not session.intents & CONTENT
                session.send(event, without_content(payload) if blind else payload)

    async def drop(self, code=4000, *, resumable=True):
        """Close every connection. What happens meanwhile is replayed if the session resumes."""
        for session in self.live:
            session.outbox = None
        if not resumable:
            self.sessions.clear()
        for socket in list(self._sockets):
            await socket.close(code=code)

    async def synced(self):
        """Wait until every connected client has read all that was sent so far."""
        targets = {session: session.sequence for session in self.live}
        for session in targets:
            session.outbox.put_nowait(json.dumps({"op": HEARTBEAT, "d": None}))
        await self.discord.until(lambda: all(x.heard >= n for x, n in targets.items()))

    async def serve(self, request):
        socket = web.WebSocketResponse(timeout=1)
        await socket.prepare(request)
        self._sockets.add(socket)
        outbox = asyncio.Queue()
        outbox.put_nowait(json.dumps({"op": HELLO, "d": {"heartbeat_interval": 41_250}}))
        writer = asyncio.create_task(_write(socket, outbox))
        session = None
        try:
            async for frame in socket:
                if frame.type is WSMsgType.TEXT:
                    session = await self._answer(frame.json(), socket, outbox, session)
                    self.discord.changed()
        finally:
            writer.cancel()
            self._sockets.discard(socket)
            if session and session.outbox is outbox:
                session.outbox = None
                if socket.close_code in (1000, 1001):
                    del self.sessions[session.id]
            self.discord.changed()
        return socket

    async def _answer(self, frame, socket, outbox, session):
        op, data = frame["op"], frame["d"]
        if op == HEARTBEAT:
            if session:
                session.heard = data or 0
            outbox.put_nowait(json.dumps({"op": ACK}))
        elif op == IDENTIFY:
            self.identified.append(self.discord.clock.now())
            self.sessions_left -= 1
            if code := self._refusal(data):
                await socket.close(code=code)
            else:
                return self._start(data["intents"], data.get("shard", (0, 1)), outbox)
        elif op == RESUME:
            return self._resume(data, outbox)
        else:
            self.discord.spec.violations.append(f"unexpected gateway opcode {op}")
        return session

    def _refusal(self, identify):
        discord = self.discord
        if identify["token"] != discord.token or self.sessions_left < 0:
            return 4004
        off = PRESENCES | MEMBERS * (not discord.members_intent)
        off |= CONTENT * (not discord.content_intent)
        return 4014 if identify["intents"] & off else self.close_new_sessions_with

    def _start(self, intents, shard, outbox):
        discord = self.discord
        session = Session(discord.new_id(), intents, shard)
        servers = [server for server in discord.servers.values() if session.covers(server.id)]
        session.outbox = outbox
        self.sessions[session.id] = session
        ready = {
            "v": 10,
            "user": discord.user.json(),
            "guilds": [{"id": server.id, "unavailable": True} for server in servers],
            "session_id": session.id,
            "resume_gateway_url": discord.gateway_url,
            "application": {"id": discord.user.id, "flags": discord.application_flags},
        }
        session.send("READY", ready)
        for server in servers:
            if server.available:
                session.send("GUILD_CREATE", {**server.json(), "unavailable": False})
        return session

    def _resume(self, resume, outbox):
        session = self.sessions.get(resume["session_id"])
        if session is None or resume["token"] != self.discord.token:
            outbox.put_nowait(json.dumps({"op": INVALID_SESSION, "d": False}))
            return None
        self.resumes += 1
        session.outbox = outbox
        for sequence, frame in session.history:
            if sequence > resume["seq"]:
                outbox.put_nowait(frame)
        session.send("RESUMED", {})
        return session

    def _intent_for(self, event, payload):
        if event == "GUILD_AUDIT_LOG_ENTRY_CREATE":
            return MODERATION
        if event.startswith("MESSAGE_REACTION_"):
            return REACTIONS
        if event.startswith("MESSAGE_"):
            return MESSAGES if "guild_id" in payload else DMS
        if event.startswith("GUILD_MEMBER_") and payload["user"]["id"] != self.discord.user.id:
            return MEMBERS
        return GUILDS


async def _write(socket, outbox):
    with contextlib.suppress(ConnectionError):
        while True:
            await socket.send_str(await outbox.get())
