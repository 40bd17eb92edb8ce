"""Joins the parts of the Discord adapter behind the bot's interface."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from types import MappingProxyType
from urllib.parse import quote

import discord

from modbot import (
    FOREVER,
    Adapter,
    Attachment,
    Audit,
    Card,
    Check,
    Clock,
    Host,
    Powers,
    Refused,
    Restraints,
    Sanction,
    Unavailable,
)
from modbot_adapters.discord import messages as messaging
from modbot_adapters.discord.audit import audit
from modbot_adapters.discord.checkup import checkup
from modbot_adapters.discord.errors import NOT_IN_SERVER, SERVER_DOWN
from modbot_adapters.discord.files import download
from modbot_adapters.discord.gateway import Gateway
from modbot_adapters.discord.inbox import Inbox
from modbot_adapters.discord.interactions import Interactions
from modbot_adapters.discord.login import log_in, new_client
from modbot_adapters.discord.powers import powers
from modbot_adapters.discord.registration import register
from modbot_adapters.discord.sanctions import Target
from modbot_adapters.discord.servers import Servers
from modbot_adapters.discord.settings import DiscordSettings


class DiscordAdapter(Adapter[DiscordSettings]):
    settings_model = DiscordSettings
    token_variable = "DISCORD_TOKEN"
    post_interval = 1.0  # A channel takes about five messages in five seconds.
    muted_can_answer = False  # A timeout takes away buttons and commands too.
    ids = MappingProxyType(
        dict.fromkeys(("community", "room", "scope"), (r"\d+", "123456789012345678"))
    )

    def __init__(self, settings: DiscordSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._servers: Servers | None = None

    @property
    def install_url(self) -> str | None:
        application = self._servers.client.application if self._servers else None
        if application is None or application.user_integration_config is None:
            return None
        query = f"client_id={application.id}&integration_type=1&scope=applications.commands"
        return f"https://discord.com/oauth2/authorize?{query}"

    async def checkup(
        self, review_rooms: Mapping[str, Sequence[str]], required: Collection[str]
    ) -> Sequence[Check]:
        checks = checkup(self.settings, self.clock, review_rooms, required)
        return [check async for check in checks]

    async def run(self, host: Host) -> None:
        async with new_client(self.settings) as client:
            await log_in(client, self.settings)
            inbox = Inbox(client, host, self.clock)
            self._servers = servers = Servers(client, host)
            try:
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(Gateway(client, host, self.clock).listen())
                    tasks.create_task(Interactions(client, host).serve())
                    tasks.create_task(register(client, host, self.clock))
                    tasks.create_task(inbox.deliver())
                    tasks.create_task(inbox.complete())
                    tasks.create_task(servers.report())
                    tasks.create_task(servers.wait_for_stragglers())
            except ExceptionGroup as failures:
                raise failures.exceptions[0] from None
            finally:
                self._servers = None

    async def fetch(self, attachment: Attachment, limit: int) -> bytes:
        return await download(attachment.source, self.settings.api_url, limit)

    async def delete(
        self, community: str, room: str, messages: Sequence[str], reason: str
    ) -> dict[str, str]:
        return await messaging.delete(
            self._client(), room, messages, _for_the_log(reason), self.clock.now()
        )

    async def post(self, room: str, card: Card) -> str:
        return await messaging.post(self._client(), room, card)

    async def edit(self, room: str, message: str, card: Card) -> None:
        await messaging.edit(self._client(), room, message, card)

    async def powers(self, community: str, member: str) -> Powers:
        server = community.removeprefix("discord:")
        return await powers(self._client(), server, member, self.clock.now())

    async def audit(self, community: str, room: str) -> Audit:
        return await audit(self._client(), self._guild(community), room)

    async def tell(self, member: str, card: Card) -> None:
        await messaging.tell(self._client(), member, card)

    async def restraints(self, community: str, member: str) -> Restraints:
        return await self._target(community, member).restraints()

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        await self._target(community, member).require(sanction)

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        return await self._target(community, member).mute(until, _for_the_log(reason))

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        await self._target(community, member).unmute(memo, _for_the_log(reason))

    async def kick(self, community: str, member: str, reason: str) -> None:
        await self._target(community, member).kick(_for_the_log(reason))

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        await self._target(community, member).ban(_for_the_log(reason))
        return FOREVER

    async def unban(self, community: str, member: str, reason: str) -> None:
        await self._target(community, member).unban(_for_the_log(reason))

    def _client(self) -> discord.Client:
        if self._servers is None or not self._servers.ready:
            raise Unavailable("The bot is not connected to Discord.")
        return self._servers.client

    def _target(self, community: str, member: str) -> Target:
        return Target(self._client(), self._guild(community), member, self.clock.now())

    def _guild(self, community: str) -> discord.Guild:
        guild = self._client().get_guild(int(community.removeprefix("discord:")))
        if guild is None:
            raise Refused(NOT_IN_SERVER)
        if guild.unavailable:
            raise Unavailable(SERVER_DOWN)
        return guild


def _for_the_log(reason: str) -> str:
    """Cut a reason to the 512 characters that the audit log takes, counted once URL-encoded."""
    reason = reason[:512]
    while len(quote(reason)) > 512:
        reason = reason[:-1]
    return reason
