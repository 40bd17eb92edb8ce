"""The check of a review room: who can read it, and what the bot lacks there."""

from collections.abc import Iterable

import discord

from modbot import Audit, Refused
from modbot_adapters.discord import internals, rights
from modbot_adapters.discord.errors import ABSENT, FORBIDDEN, DiscordRefusal, ask
from modbot_adapters.discord.resolver import Resolver
from modbot_adapters.discord.senders import Channel, member_in

_ELSEWHERE = "The Discord channel is not in this server."
_HIDDEN = (
    "The bot cannot see this channel, so it cannot tell who reads it: allow the bot View Channel "
    "under Edit Channel > Permissions, and try again."
)


async def audit(client: discord.Client, guild: discord.Guild, room: str) -> Audit:
    # The server's own id stands for the server as a whole. In an old one, a channel has it too.
    if room == str(guild.id) and guild.get_channel(guild.id) is None:
        for_log = rights.missing_for_log(guild)
        return Audit(exposed=True, missing=rights.missing(guild), missing_for_log=for_log)
    channel = await _find(client, guild, room)
    outer = channel.parent if isinstance(channel, discord.Thread) else channel
    assert outer is not None
    here = outer.permissions_for(guild.me)
    if not here.view_channel:
        # Discord describes every such channel as closed to @everyone, whoever can really read it.
        raise Refused(_HIDDEN)
    exposed = bool(_ordinary_readers(outer)) or await _any_ordinary(
        client, guild, _members_allowed_by_name(outer)
    )
    if exposed and isinstance(channel, discord.Thread) and channel.is_private():
        exposed = await _private_thread_is_exposed(client, channel, outer)
    send = "send_messages" if channel is outer else "send_messages_in_threads"
    denied = [] if getattr(here, send) else [send]
    return Audit(
        exposed=exposed,
        missing=rights.missing(guild, also=denied),
        missing_for_log=rights.missing_for_log(guild),
    )


async def _find(client: discord.Client, guild: discord.Guild, room: str) -> Channel:
    if not room.isdecimal():
        raise Refused(_ELSEWHERE)
    channel = await Resolver(client).channel({"guild_id": guild.id, "channel_id": room})
    if channel.guild.id != guild.id:
        raise Refused(_ELSEWHERE)
    return channel


def _ordinary_readers(channel: discord.abc.GuildChannel) -> list[discord.Role]:
    """List the roles that show the channel to somebody who does not moderate."""
    return [
        role
        for role in channel.guild.roles
        if channel.permissions_for(role).view_channel
        and not rights.role_moderates(role)
        and not role.is_bot_managed()
    ]


def _members_allowed_by_name(channel: discord.abc.GuildChannel) -> list[int]:
    """List the members who are let in by name."""
    return [
        holder.id
        for holder, overwrite in channel.overwrites.items()
        if overwrite.view_channel and not isinstance(holder, discord.Role)
    ]


async def _private_thread_is_exposed(
    client: discord.Client, thread: discord.Thread, parent: discord.abc.GuildChannel
) -> bool:
    """A private thread is open to its members, and to whoever manages its channel's threads."""
    if any(parent.permissions_for(role).manage_threads for role in _ordinary_readers(parent)):
        return True
    try:
        members = await ask(client, thread.fetch_members())
    except DiscordRefusal as error:
        if error.code not in FORBIDDEN:
            raise
        return True  # Listing needs the members intent. Without it, assume the worst.
    return await _any_ordinary(client, thread.guild, (member.id for member in members))


async def _any_ordinary(client: discord.Client, guild: discord.Guild, users: Iterable[int]) -> bool:
    for user in users:
        try:
            member = member_in(
                guild, await ask(client, internals.get_member(client, guild.id, user))
            )
        except DiscordRefusal as error:
            if error.code not in ABSENT:
                raise
        else:
            if member.kind == "user" and not member.is_moderator:
                return True
    return False
