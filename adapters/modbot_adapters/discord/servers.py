"""Watches servers arrive and change, to say where the bot is, when it is ready, what it lacks."""

import asyncio
from collections.abc import Callable

import discord

from modbot import Entered, Host
from modbot_adapters.discord.content import Payload
from modbot_adapters.discord.reading import community_of
from modbot_adapters.discord.rights import shortfall


class Servers:
    def __init__(
        self,
        client: discord.Client,
        host: Host,
        on_arrival: Callable[[discord.Guild], None] = lambda guild: None,
    ) -> None:
        self._on_arrival = on_arrival
        self.ready = False
        self.client = client
        self._host = host
        self._entered: asyncio.Queue[Entered] = asyncio.Queue()
        self._after("READY", self._count)
        self._after("GUILD_CREATE", self._arrived)
        self._after("GUILD_ROLE_UPDATE", self._role_changed)
        self._after("GUILD_ROLE_DELETE", self._role_changed)
        self._after("GUILD_MEMBER_UPDATE", self._member_changed)

    async def report(self) -> None:
        """Tell the bot of each server until cancelled, with no message left waiting for that."""
        while True:
            await self._host.handle(await self._entered.get())

    async def wait_for_stragglers(self) -> None:
        """Start without a server that is down, once the library has given up waiting for it."""
        try:
            await self.client.wait_until_ready()
            self._announce()
        finally:
            if waiting := self.client._connection._ready_task:
                waiting.cancel()  # Closing the client would leave it running.

    def _after(self, event: str, watch: Callable[[Payload], None]) -> None:
        # The library's own events come two seconds late at the start of a session.
        parsers = self.client._connection.parsers
        parse = parsers[event]

        def parse_and_watch(payload: Payload) -> None:
            parse(payload)
            watch(payload)

        parsers[event] = parse_and_watch

    def _arrived(self, payload: Payload) -> None:
        guild = self.client.get_guild(int(payload["id"]))
        if guild and not guild.unavailable:
            self._entered.put_nowait(Entered(community=community_of(guild)))
            self._on_arrival(guild)
        self._audit(payload["id"])
        self._count(payload)

    def _role_changed(self, payload: Payload) -> None:
        self._audit(payload["guild_id"])

    def _member_changed(self, payload: Payload) -> None:
        if int(payload["user"]["id"]) == self.client._connection.self_id:
            self._audit(payload["guild_id"])

    def _count(self, _: Payload) -> None:
        if not self.ready and not any(guild.unavailable for guild in self.client.guilds):
            self._announce()

    def _announce(self) -> None:
        if not self.ready:
            self.ready = True
            self._host.connected()

    def _audit(self, guild_id: str) -> None:
        guild = self.client.get_guild(int(guild_id))
        if guild and guild.me and (problem := shortfall(guild)):
            self._host.alert(problem)
