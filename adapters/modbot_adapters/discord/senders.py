"""Works out who answers for a message, and whether they moderate."""

from typing import Any, Literal

import discord

from modbot import Member
from modbot_adapters.discord.content import Payload

Channel = discord.abc.GuildChannel | discord.Thread

SERVER_INSTALL, USER_INSTALL = "0", "1"


def app_user(message: Payload) -> Payload | None:
    """Return the user whose own app sent the message, where the server did not install it."""
    interaction = message.get("interaction_metadata") or {}
    owners = interaction.get("authorizing_integration_owners") or {}
    if SERVER_INSTALL in owners or USER_INSTALL not in owners:
        return None
    # Anyone can press a button on such an app's message. Whoever brought the app answers for it.
    user: Payload = interaction.get("user") or {}
    return user if user.get("id") == owners[USER_INSTALL] else {"id": owners[USER_INSTALL]}


def sender(message: Payload, channel: Channel) -> Member | None:
    """Return who answers for the message, or None where it does not carry their roles."""
    if user := app_user(message):
        command = message.get("interaction") or {}
        if command.get("member") and command["user"]["id"] == user["id"]:
            return member_in(channel.guild, {**command["member"], "user": user}, channel)
        return None
    author = message["author"]
    if membership := message.get("member"):
        return member_in(channel.guild, {**membership, "user": author}, channel)
    if "webhook_id" in message and not message.get("interaction_metadata"):
        return outsider(author, "webhook")
    return outsider(author, "bot") if author.get("bot") else None


def member_in(guild: discord.Guild, membership: Any, channel: Channel | None = None) -> Member:
    member = discord.Member(data=membership, guild=guild, state=guild._state)
    # A timeout suspends a moderator's permissions, but is no demotion.
    member.timed_out_until = None
    roles = [role for role in member.roles if not role.is_default()]
    return Member(
        id=str(member.id),
        name=member.display_name,
        kind="bot" if member.bot else "user",
        is_moderator=member.guild_permissions.manage_messages
        or (channel is not None and channel.permissions_for(member).manage_messages),
        roles=frozenset(key for role in roles for key in (str(role.id), role.name)),
        created_at=member.created_at,
        joined_at=member.joined_at,
    )


def outsider(user: Payload, kind: Literal["user", "bot", "webhook"]) -> Member:
    """Describe a sender who is not on the server's member list."""
    return Member(
        id=user["id"],
        name=user.get("global_name") or user.get("username", ""),
        kind=kind,
        created_at=discord.utils.snowflake_time(int(user["id"])),
    )
