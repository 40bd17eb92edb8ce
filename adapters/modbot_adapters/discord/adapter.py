"""The Discord adapter, which joins this package's parts behind the bot's interface."""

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
from modbot_adapters.discord import posting
from modbot_adapters.discord.audit import audit
from modbot_adapters.discord.catch_up import CatchUp
from modbot_adapters.discord.checkpoints import Checkpoints
from modbot_adapters.discord.checkup import checkup
from modbot_adapters.discord.direct_messages import DirectMessages
from modbot_adapters.discord.direct_receiver import DirectReceiver
from modbot_adapters.discord.errors import NOT_IN_SERVER, SERVER_DOWN
from modbot_adapters.discord.event_receiver import EventReceiver
from modbot_adapters.discord.files import download
from modbot_adapters.discord.gateway import SESSION_GAP, Gateway
from modbot_adapters.discord.interactions import InteractionReceiver
from modbot_adapters.discord.login import log_in, new_client
from modbot_adapters.discord.messages import is_title, snowflake_of
from modbot_adapters.discord.moderator_acts import ModeratorActs
from modbot_adapters.discord.rights import powers
from modbot_adapters.discord.sanctions import MemberSanctions
from modbot_adapters.discord.servers import ServerWatcher
from modbot_adapters.discord.settings import DiscordSettings
from modbot_adapters.discord.slash_commands import register
from modbot_adapters.discord.titles import TitleEraser


class DiscordAdapter(Adapter[DiscordSettings]):
    """The bot on Discord."""

    settings_model = DiscordSettings
    token_variable = "DISCORD_TOKEN"
    post_interval = 1.0  # A channel takes about five messages in five seconds.
    mutes_absent_members = False
    muted_can_answer = False  # A timeout takes away buttons and commands too.
    ids = MappingProxyType(
        dict.fromkeys(("community", "room", "scope", "member"), (r"\d+", "123456789012345678"))
    )

    def __init__(self, settings: DiscordSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._shards: dict[int, ServerWatcher] = {}
        self._own_shards = frozenset(settings.own_shards)
        self._just_read: dict[tuple[str, str], discord.Member | None] = {}
        self._deleted: FIFOCache[str, None] = FIFOCache(500)
        self._checkpoints = Checkpoints(self.storage, clock)
        self._direct = DirectMessages(clock)
        self._titles = TitleEraser(clock)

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
                x
                async for x in checkup(
                    self.settings, shard, self.clock, review_rooms, its, self.proxy.connector()
                )
            ]
        return list(dict.fromkeys(checks))

    def serves(self, community: str) -> bool:
        return self.settings.shard_of(community) in self._own_shards

    async def has_left(self, community: str) -> bool:
        return self._client(community).get_guild(int(community.removeprefix("discord:"))) is None

    async def run(self, host: Host) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                for turn, shard in enumerate(self.settings.own_shards):
                    if turn:
                        await self.clock.sleep(SESSION_GAP.total_seconds())
                    tasks.create_task(self._run_shard(shard, host))
                tasks.create_task(self._checkpoints.keep_saving())
        except ExceptionGroup as failures:
            raise failures.exceptions[0] from None

    async def close(self) -> None:
        await self._titles.close()
        await self._checkpoints.save()

    async def _run_shard(self, shard: int, host: Host) -> None:
        async with new_client(self.settings, shard, self.proxy.connector()) as client:
            await log_in(client, self.settings)
            direct = DirectReceiver(client, host, self._direct)
            receiver = EventReceiver(client, host, self.clock, self._checkpoints, direct.receive)
            acts = ModeratorActs(client, host)
            catch_up = CatchUp(client, host, self.clock, self._checkpoints, self.settings.catch_up)
            self._shards[shard] = servers = ServerWatcher(
                client, host, self.clock, catch_up.note_arrival
            )
            try:
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(Gateway(client, host, self.clock).listen())
                    tasks.create_task(direct.serve())
                    tasks.create_task(
                        InteractionReceiver(client, host).serve(self.proxy.connector())
                    )
                    tasks.create_task(receiver.deliver())
                    tasks.create_task(receiver.resolve())
                    tasks.create_task(acts.deliver())
                    tasks.create_task(catch_up.run())
                    tasks.create_task(servers.report())
                    tasks.create_task(servers.wait_for_unavailable())
                    if shard == 0:
                        tasks.create_task(register(client, host, self.clock))
            except ExceptionGroup as failures:
                raise failures.exceptions[0] from None
            finally:
                del self._shards[shard]

    async def fetch(self, attachment: Attachment, limit: int) -> bytes:
        return await download(attachment.source, self.settings.api_url, limit, self.proxy.connector)

    async def delete(
        self, community: str, room: str, messages: Sequence[str], reason: str
    ) -> dict[str, str]:
        # The gate and a rule may delete the same message. In a raid, no call can be spared.
        fresh = [x for x in messages if x not in self._deleted and not is_title(x)]
        client, reason = self._client(community), _audit_reason(reason)
        await posting.delete(client, room, fresh, reason, self.clock.now())
        self._deleted.update(dict.fromkeys(fresh))
        # A forum post's first message has the post's id, and was judged with its title.
        if not (titles := [x for x in messages if is_title(x) or x == room]):
            return {}
        cause = await self._titles.erase(client, room, max(map(snowflake_of, titles)), reason)
        left = dict.fromkeys(titles, f"The title stays. {cause}") if cause else {}
        if room in left:
            left[room] = f"The post's first message is deleted, but its title stays. {cause}"
        return left

    async def post(self, room: str, card: Card) -> str:
        return await posting.post(self._client(room=room), room, card)

    async def edit(self, room: str, message: str, card: Card) -> bool:
        return await posting.edit(self._client(room=room), room, message, card)

    async def powers(self, community: str, member: str) -> Powers:
        server = community.removeprefix("discord:")
        return await powers(self._client(), server, member, self.clock.now())

    async def audit(self, community: str, room: str) -> Audit:
        return await audit(self._client(community), self._guild(community), room)

    async def tell(self, member: str, card: Card) -> None:
        await self._direct.send(self._client(), member, card)

    async def restraints(self, community: str, member: str) -> Restraints:
        sanctions = self._sanctions(community, member)
        found = await sanctions.fetch()
        self._just_read = {(community, member): found}
        asyncio.get_running_loop().call_soon(self._just_read.clear)
        return await sanctions.restraints(found)

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        # Reuse a member that `restraints` fetched in this turn of the event loop: a second fetch
        # would halve the rate of mutes in a raid.
        sanctions = self._sanctions(community, member)
        sanctions.require(
            sanction, self._just_read.get((community, member)) or await sanctions.fetch()
        )

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        return await self._sanctions(community, member).mute(until, _audit_reason(reason))

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        await self._sanctions(community, member).unmute(memo, _audit_reason(reason))

    async def kick(self, community: str, member: str, reason: str) -> None:
        await self._sanctions(community, member).kick(_audit_reason(reason))

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        await self._sanctions(community, member).ban(_audit_reason(reason))
        return FOREVER

    async def unban(self, community: str, member: str, reason: str) -> None:
        await self._sanctions(community, member).unban(_audit_reason(reason))

    def _client(self, community: str = "", room: str = "") -> discord.Client:
        """Pick a connected client: any can make any call, but only one has the server cached."""
        shards = [self.settings.shard_of(community)] if community else list(self._shards)
        ready = [x.client for shard in shards if (x := self._shards.get(shard)) and x.ready]
        if not ready:
            raise Unavailable("The bot is not connected to Discord.", retry_after=1)
        return next((x for x in ready if room.isdecimal() and x.get_channel(int(room))), ready[0])

    def _sanctions(self, community: str, member: str) -> MemberSanctions:
        return MemberSanctions(
            self._client(community), self._guild(community), member, self.clock.now()
        )

    def _guild(self, community: str) -> discord.Guild:
        guild = self._client(community).get_guild(int(community.removeprefix("discord:")))
        if guild is None:
            raise Refused(NOT_IN_SERVER)
        if guild.unavailable:
            raise Unavailable(SERVER_DOWN)
        return guild


def _audit_reason(reason: str) -> str:
    """Cut a reason to the 512 characters that the audit log takes, counted once URL-encoded."""
    reason = reason[:512]
    while len(quote(reason)) > 512:
        reason = reason[:-1]
    return reason
