"""The watch over the servers that the bot is in."""

import asyncio
from collections.abc import Callable
from datetime import timedelta

import discord

from modbot import Clock, Entered, Host
from modbot_adapters.discord import internals
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.messages import community_of
from modbot_adapters.discord.rights import shortfall
from modbot_adapters.discord.senders import is_own_user

_NEW_FOR = timedelta(days=30)


class ServerWatcher:
    """A reporter of one shard's servers: each arrival, when all are there, and missing rights."""

    def __init__(
        self,
        client: discord.Client,
        host: Host,
        clock: Clock,
        on_arrival: Callable[[discord.Guild], None] = lambda guild: None,
    ) -> None:
        self._on_arrival = on_arrival
        self.ready = False
        self.client = client
        self._host = host
        self._clock = clock
        self._entered: asyncio.Queue[Entered] = asyncio.Queue()
        internals.after_parser(client, "READY", self._announce_if_complete)
        internals.after_parser(client, "GUILD_CREATE", self._arrived)
        internals.after_parser(client, "GUILD_ROLE_UPDATE", self._role_changed)
        internals.after_parser(client, "GUILD_ROLE_DELETE", self._role_changed)
        internals.after_parser(client, "GUILD_MEMBER_UPDATE", self._member_changed)

    async def report(self) -> None:
        """Report each server to the bot until cancelled, in a task that delays no message."""
        while True:
            await self._host.handle(await self._entered.get())

    async def wait_for_unavailable(self) -> None:
        """Start without a server that is down, once the library has given up waiting for it."""
        try:
            await self.client.wait_until_ready()
            self._announce()
        finally:
            internals.cancel_ready_task(self.client)

    def _arrived(self, payload: Payload) -> None:
        guild = self.client.get_guild(int(payload["id"]))
        if guild and not guild.unavailable:
            room = _room_to_greet_in(guild) if self.ready or self._is_new_in(guild) else ""
            self._entered.put_nowait(Entered(community=community_of(guild), room=room))
            self._on_arrival(guild)
        self._alert_missing_rights(payload["id"])
        self._announce_if_complete(payload)

    def _is_new_in(self, guild: discord.Guild) -> bool:
        """A bot is usually invited before its first run. A new database does not make it new."""
        invited = guild.me.joined_at if guild.me else None
        return invited is not None and self._clock.now() - invited < _NEW_FOR

    def _role_changed(self, payload: Payload) -> None:
        self._alert_missing_rights(payload["guild_id"])

    def _member_changed(self, payload: Payload) -> None:
        if is_own_user(self.client, payload["user"]["id"]):
            self._alert_missing_rights(payload["guild_id"])

    def _announce_if_complete(self, _: Payload) -> None:
        if not self.ready and not any(guild.unavailable for guild in self.client.guilds):
            self._announce()

    def _announce(self) -> None:
        if not self.ready:
            self.ready = True
            self._host.connected()

    def _alert_missing_rights(self, guild_id: str) -> None:
        guild = self.client.get_guild(int(guild_id))
        if guild and guild.me and (problem := shortfall(guild)):
            self._host.alert(problem)


def _room_to_greet_in(guild: discord.Guild) -> str:
    for channel in filter(None, (guild.system_channel, *guild.text_channels)):
        if guild.me and channel.permissions_for(guild.me).send_messages:
            return str(channel.id)
    return ""
