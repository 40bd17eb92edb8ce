"""Discord's permissions: what a member holds, and what the bot lacks, in the settings' words."""

from collections.abc import Collection
from datetime import datetime

import discord

from modbot import Powers, Right, Sanction
from modbot_adapters.discord.errors import ABSENT, MEMBER_LEFT, DiscordRefusal, ErrorCode, ask

NAMES = {
    "view_channel": "View Channels",
    "send_messages": "Send Messages",
    "send_messages_in_threads": "Send Messages in Threads",
    "read_message_history": "Read Message History",
    "manage_messages": "Manage Messages",
    "manage_threads": "Manage Threads",
    "moderate_members": "Timeout Members",
    "kick_members": "Kick Members",
    "ban_members": "Ban Members",
}
"""Every permission that the bot needs."""

INVITED_WITH = discord.Permissions(**dict.fromkeys([*NAMES, "connect", "view_audit_log"], True))
"""Also those that it can do without: for a voice channel's history, and for acts by hand."""

FOR_SANCTION: dict[Sanction, str] = {
    "mute": "moderate_members",
    "kick": "kick_members",
    "ban": "ban_members",
}
FOR_RIGHT: dict[Right, str] = {"moderate": "manage_messages", "configure": "manage_guild"}
FOR_RIGHT.update(FOR_SANCTION.items())
_NOT_THERE = (*ABSENT, ErrorCode.UNKNOWN_SERVER, ErrorCode.NO_ACCESS)


def missing(guild: discord.Guild, also: Collection[str] = ()) -> tuple[str, ...]:
    """Name the permissions that the bot's roles lack, along with those in `also`."""
    held = guild.me.guild_permissions
    return tuple(name for right, name in NAMES.items() if right in also or not getattr(held, right))


def missing_for_log(guild: discord.Guild) -> tuple[str, ...]:
    return () if guild.me.guild_permissions.view_audit_log else ("View Audit Log",)


def role_moderates(role: discord.Role) -> bool:
    return role.permissions.manage_messages or role.permissions.administrator


def shortfall(guild: discord.Guild) -> str | None:
    """Name all that the bot lacks in a server, for the operator."""
    if not (names := missing(guild)):
        return None
    return (
        f"In discord:{guild.id} the bot's role lacks {', '.join(names)}: "
        "change that under Server Settings > Roles."
    )


def lacking(right: str) -> str:
    return f"The bot lacks the {NAMES[right]} permission: grant it under Server Settings > Roles."


def lacking_in(channel: object, right: str) -> str:
    """Explain why Discord forbade something that needs `right` in a channel."""
    if isinstance(channel, discord.Thread):
        right = "send_messages_in_threads" if right == "send_messages" else right
        channel = channel.parent
    if not isinstance(channel, discord.abc.GuildChannel):
        return f"The bot needs the View Channel and {NAMES[right]} permissions in this channel."
    me = channel.guild.me
    if not channel.permissions_for(me).view_channel:
        right = "view_channel"
    if not getattr(me.guild_permissions, right):
        return lacking(right)
    return (
        f"The bot lacks the {NAMES[right]} permission in channel {channel.id}: "
        "allow it under Edit Channel > Permissions."
    )


def obstacle(sanction: Sanction, guild: discord.Guild, target: discord.Member | None) -> str | None:
    """Say why a sanction is bound to fail. `target` is None for somebody who has left."""
    if not getattr(guild.me.guild_permissions, FOR_SANCTION[sanction]):
        return lacking(FOR_SANCTION[sanction])
    if target is None:
        return MEMBER_LEFT if sanction == "mute" else None
    if target.id == guild.owner_id:
        return "Discord lets nobody sanction the server's owner."
    if sanction == "mute" and target.guild_permissions.administrator:
        return "Discord lets nobody time out a member who has the Administrator permission."
    if target.top_role >= guild.me.top_role:
        return (
            "The member's highest role is not below the bot's: "
            "drag the bot's role above it under Server Settings > Roles."
        )
    return None


async def powers(client: discord.Client, server: str, member: str, now: datetime) -> Powers:
    """Ask Discord what a member may do in a server at this moment."""
    if not (_is_id(server) and _is_id(member)):
        return Powers()
    try:
        # Fetch the server too: cached roles and owner fall behind while the gateway is down.
        guild = await ask(client, client.fetch_guild(int(server), with_counts=False))
        found = await ask(client, guild.fetch_member(int(member)))
    except DiscordRefusal as error:
        if error.code not in _NOT_THERE:
            raise
        return Powers()
    # Roles can share a position, which the library's order settles as Discord does.
    rank = len(guild.roles) if found.id == guild.owner_id else guild.roles.index(found.top_role)
    roles = frozenset(key for x in found.roles if not x.is_default() for key in (str(x.id), x.name))
    if found.timed_out_until and found.timed_out_until > now:
        return Powers(rank=rank, roles=roles)
    found.timed_out_until = None  # Or the library would check it again, on its own clock.
    held = found.guild_permissions
    rights = frozenset(right for right, name in FOR_RIGHT.items() if getattr(held, name))
    return Powers(rights=rights, rank=rank, roles=roles)


def _is_id(text: str) -> bool:
    return text.isdecimal() and len(text) < 20 and int(text) < 2**63
