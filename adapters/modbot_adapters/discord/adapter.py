"""Joins the parts of the Discord adapter behind the bot's interface."""

import asyncio
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime
from types import MappingProxyType
from urllib.parse import quote

import discord
from cachetools import FIFOCache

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
from modbot_adapters.discord.gateway import SESSION_GAP, Gateway
from modbot_adapters.discord.history import History
from modbot_adapters.discord.inbox import Inbox
from modbot_adapters.discord.interactions import Interactions
from modbot_adapters.discord.login import log_in, new_client
from modbot_adapters.discord.marks import Marks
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
        self._shards: dict[int, Servers] = {}
        self._own_shards = frozenset(settings.own_shards)
        self._just_read: dict[tuple[str, str], discord.Member | None] = {}
        self._deleted: FIFOCache[str, None] = FIFOCache(500)
        self._marks = Marks(self.storage, clock)

    @property
    def install_url(self) -> str | None:
        application = next((each.client.application for each in self._shards.values()), None)
        if application is None or application.user_integration_config is None:
            return None
        query = f"client_id={application.id}&integration_type=1&scope=applications.commands"
        return f"https://discord.com/oauth2/authorize?{query}"

    async def checkup(
        self, review_rooms: Mapping[str, Sequence[str]], required: Collection[str]
    ) -> Sequence[Check]:
        checks: list[Check] = []
        for turn, shard in enumerate(self.settings.own_shards):
            await self.clock.sleep(SESSION_GAP.total_seconds() * bool(turn))
            its = [each for each in required if self.settings.shard_of(each) == shard]
            checks += [
                x async for x in checkup(self.settings, shard, self.clock, review_rooms, its)
            ]
        return list(dict.fromkeys(checks))

    def serves(self, community: str) -> bool:
        return self.settings.shard_of(community) in self._own_shards

    async def run(self, host: Host) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                for turn, shard in enumerate(self.settings.own_shards):
                    if turn:
                        await self.clock.sleep(SESSION_GAP.total_seconds())
                    tasks.create_task(self._run_shard(shard, host))
                tasks.create_task(self._marks.keep())
        except ExceptionGroup as failures:
            raise failures.exceptions[0] from None

    async def close(self) -> None:
        await self._marks.save()

    async def _run_shard(self, shard: int, host: Host) -> None:
        async with new_client(self.settings, shard) as client:
            await log_in(client, self.settings)
            inbox = Inbox(client, host, self.clock, self._marks)
            history = History(client, host, self.clock, self._marks, self.settings.catch_up)
            self._shards[shard] = servers = Servers(client, host, history.note_arrival)
            try:
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(Gateway(client, host, self.clock).listen())
                    tasks.create_task(Interactions(client, host).serve())
                    tasks.create_task(inbox.deliver())
                    tasks.create_task(inbox.complete())
                    tasks.create_task(history.catch_up())
                    tasks.create_task(servers.report())
                    tasks.create_task(servers.wait_for_stragglers())
                    if shard == 0:
                        tasks.create_task(register(client, host, self.clock))
            except ExceptionGroup as failures:
                raise failures.exceptions[0] from None
            finally:
                del self._shards[shard]

    async def fetch(self, attachment: Attachment, limit: int) -> bytes:
        return await download(attachment.source, self.settings.api_url, limit)

    async def delete(
        self, community: str, room: str, messages: Sequence[str], reason: str
    ) -> dict[str, str]:
        # The gate and a rule may both ask, and a second call would spend a raid's rate limit.
        fresh = [message for message in messages if message not in self._deleted]
        client, now = self._client(community), self.clock.now()
        left = await messaging.delete(client, room, fresh, _for_the_log(reason), now)
        self._deleted.update((message, None) for message in fresh if message != room)
        return left

    async def post(self, room: str, card: Card) -> str:
        return await messaging.post(self._client(room=room), room, card)

    async def edit(self, room: str, message: str, card: Card) -> None:
        await messaging.edit(self._client(room=room), room, message, card)

    async def powers(self, community: str, member: str) -> Powers:
        server = community.removeprefix("discord:")
        return await powers(self._client(), server, member, self.clock.now())

    async def audit(self, community: str, room: str) -> Audit:
        return await audit(self._client(community), self._guild(community), room)

    async def tell(self, member: str, card: Card) -> None:
        await messaging.tell(self._client(), member, card)

    async def restraints(self, community: str, member: str) -> Restraints:
        target = self._target(community, member)
        found = await target.fetch()
        self._just_read = {(community, member): found}
        asyncio.get_running_loop().call_soon(self._just_read.clear)
        return await target.restraints(found)

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        # It follows `restraints` at once, and a second look-up would halve a raid's mutes.
        target = self._target(community, member)
        target.require(sanction, self._just_read.get((community, member)) or await target.fetch())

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

    def _client(self, community: str = "", room: str = "") -> discord.Client:
        """Any shard's client can make any call, but only one knows the server."""
        shards = [self.settings.shard_of(community)] if community else list(self._shards)
        ready = [x.client for shard in shards if (x := self._shards.get(shard)) and x.ready]
        if not ready:
            raise Unavailable("The bot is not connected to Discord.", retry_after=1)
        return next((x for x in ready if room.isdecimal() and x.get_channel(int(room))), ready[0])

    def _target(self, community: str, member: str) -> Target:
        return Target(self._client(community), self._guild(community), member, self.clock.now())

    def _guild(self, community: str) -> discord.Guild:
        guild = self._client(community).get_guild(int(community.removeprefix("discord:")))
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
