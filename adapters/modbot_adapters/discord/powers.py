"""Asks Discord what a member may do in a server at this moment."""

from datetime import datetime

import discord

from modbot import Powers, Right
from modbot_adapters.discord.errors import ABSENT, Code, Rejected, ask
from modbot_adapters.discord.rights import FOR_SANCTION

_PERMISSIONS: dict[Right, str] = {"moderate": "manage_messages"}
_PERMISSIONS.update(FOR_SANCTION.items())
_NOT_THERE = (*ABSENT, Code.UNKNOWN_SERVER, Code.NO_ACCESS)


async def powers(client: discord.Client, server: str, member: str, now: datetime) -> Powers:
    if not (_is_id(server) and _is_id(member)):
        return Powers()
    try:
        # The roles and the owner too: the library's copy falls behind while the gateway is down.
        guild = await ask(client, client.fetch_guild(int(server), with_counts=False))
        found = await ask(client, guild.fetch_member(int(member)))
    except Rejected as error:
        if error.code not in _NOT_THERE:
            raise
        return Powers()
    # Roles can share a position, which the library's order settles as Discord does.
    rank = len(guild.roles) if found.id == guild.owner_id else guild.roles.index(found.top_role)
    if found.timed_out_until and found.timed_out_until > now:
        return Powers(rank=rank)
    found.timed_out_until = None  # The library would judge it again, by a clock of its own.
    held = found.guild_permissions
    rights = frozenset(right for right, name in _PERMISSIONS.items() if getattr(held, name))
    return Powers(rights=rights, rank=rank)


def _is_id(text: str) -> bool:
    return text.isdecimal() and len(text) < 20 and int(text) < 2**63
