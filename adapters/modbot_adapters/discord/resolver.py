"""The fetching of what a message's event leaves out: its channel, or its sender's roles."""

import discord
from cachetools import FIFOCache, TTLCache

from modbot import Member, Refused
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import ABSENT, FORBIDDEN, DiscordRefusal, ask
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.rights import lacking_in
from modbot_adapters.discord.senders import (
    Channel,
    app_user,
    member_in,
    outsider,
    sender,
    webhook_app,
)

_REMEMBERED = 256
_APP_SECONDS = 300


def known_channel(client: discord.Client, message: Payload) -> Channel | None:
    guild = client.get_guild(int(message["guild_id"]))
    return guild.get_channel_or_thread(int(message["channel_id"])) if guild else None


class Resolver:
    """A source of a message's channel and sender, which asks Discord only for what is not known.

    With `keeps_members`, it fetches each member once in its life, and misses later changes of role.
    """

    def __init__(self, client: discord.Client, *, keeps_members: bool = False) -> None:
        self._client = client
        self._keeps_members = keeps_members
        self._members: dict[str, Payload | None] = {}
        self._by_interaction: FIFOCache[str, Member] = FIFOCache(_REMEMBERED)
        self._apps: TTLCache[tuple[int, str], Payload] = TTLCache(_REMEMBERED, _APP_SECONDS)

    async def channel(self, message: Payload) -> Channel:
        if known := known_channel(self._client, message):
            return known
        try:
            fetch = self._client.fetch_channel(int(message["channel_id"]))
            channel = await ask(self._client, fetch)
        except DiscordRefusal as error:
            if error.code in FORBIDDEN:
                raise Refused(lacking_in(None, "manage_threads")) from None
            raise
        if not isinstance(channel, discord.Thread) or channel.parent is None:
            raise Refused("Discord has not described the channel.")
        if not channel.archived:  # The library forgets a thread only when it is archived.
            internals.cache_thread(channel.guild, channel)
        return channel

    async def sender(self, message: Payload, channel: Channel) -> Member:
        if known := sender(message, channel):
            return known
        if app := webhook_app(message):
            return await self._installed_bot(app, channel) or outsider(message["author"], "webhook")
        user = app_user(message)
        if user is None:
            return await self._member(message["author"], channel)
        # One command can send a run of messages, and one fetch serves them all.
        interaction = message["interaction_metadata"]["id"]
        if interaction not in self._by_interaction:
            self._by_interaction[interaction] = await self._member(user, channel)
        return self._by_interaction[interaction]

    async def _installed_bot(self, app: str, channel: Channel) -> Member | None:
        """A bot has its application's id. An application can own a webhook without having a bot."""
        key = channel.guild.id, app
        if (found := self._apps.get(key)) is None:
            self._apps[key] = found = await self._ask_for(app, channel.guild) or {}
        return member_in(channel.guild, found, channel) if found else None

    async def _member(self, user: Payload, channel: Channel) -> Member:
        if user["id"] in self._members:
            found = self._members[user["id"]]
        else:
            found = await self._ask_for(user["id"], channel.guild)
            if self._keeps_members:
                self._members[user["id"]] = found
        return member_in(channel.guild, found, channel) if found else outsider(user, "user")

    async def _ask_for(self, user: str, guild: discord.Guild) -> Payload | None:
        try:
            return await ask(self._client, internals.get_member(self._client, guild.id, user))
        except DiscordRefusal as error:
            if error.code not in ABSENT:
                raise
            return None
