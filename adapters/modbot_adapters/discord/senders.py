"""The member who answers for a message, and whether they moderate."""

from datetime import datetime
from typing import Any, Literal

import discord

from modbot import Member
from modbot_adapters.discord import internals
from modbot_adapters.discord.internals import Payload

Channel = discord.abc.GuildChannel | discord.Thread

SERVER_INSTALL, USER_INSTALL = "0", "1"
_MODERATING = discord.Permissions(manage_messages=True, administrator=True).value


def is_own_user(client: discord.Client, user_id: str) -> bool:
    own = client.user
    return own is not None and own.id == int(user_id)


def app_user(message: Payload) -> Payload | None:
    """Return the user whose own app sent the message, where the server did not install it."""
    interaction = message.get("interaction_metadata") or {}
    owners = interaction.get("authorizing_integration_owners") or {}
    if SERVER_INSTALL in owners or USER_INSTALL not in owners:
        return None
    # Anyone can press a button on such an app's message. Whoever brought the app answers for it.
    user: Payload = interaction.get("user") or {}
    return user if user.get("id") == owners[USER_INSTALL] else {"id": owners[USER_INSTALL]}


def webhook_app(message: Payload) -> str | None:
    """Return the id of the application whose own webhook sent the message."""
    is_plain = "webhook_id" in message and not message.get("interaction_metadata")
    return message.get("application_id") if is_plain else None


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
        return None if webhook_app(message) else outsider(author, "webhook")
    return outsider(author, "bot") if author.get("bot") else None


def member_in(guild: discord.Guild, membership: Any, channel: Channel | None = None) -> Member:
    user = membership["user"]
    roles = [role for role in map(guild.get_role, map(int, membership["roles"])) if role]
    joined_at = membership.get("joined_at")
    return Member(
        id=user["id"],
        name=membership.get("nick") or user.get("global_name") or user["username"],
        kind="bot" if user.get("bot") else "user",
        is_moderator=_may_moderate(guild, user, roles, channel)
        and _moderates(guild, membership, channel),
        roles=frozenset([key for role in roles for key in (str(role.id), role.name)]),
        created_at=discord.utils.snowflake_time(int(user["id"])),
        joined_at=datetime.fromisoformat(joined_at) if joined_at else None,
    )


def _may_moderate(
    guild: discord.Guild, user: Payload, roles: list[discord.Role], channel: Channel | None
) -> bool:
    """Rule out most members cheaply, before the library's slow and exact check."""
    granted = guild.default_role.permissions.value
    for role in roles:
        granted |= role.permissions.value
    place = channel.parent if isinstance(channel, discord.Thread) else channel
    if place:
        granted |= internals.allowed_by_overwrites(place)
    return bool(granted & _MODERATING) or int(user["id"]) == guild.owner_id


def _moderates(guild: discord.Guild, membership: Any, channel: Channel | None) -> bool:
    member = internals.build_member(guild, membership)
    # A timeout suspends a moderator's permissions, but is no demotion.
    member.timed_out_until = None
    return member.guild_permissions.manage_messages or (
        channel is not None and channel.permissions_for(member).manage_messages
    )


def outsider(user: Payload, kind: Literal["user", "bot", "webhook"]) -> Member:
    """Describe a sender who is not on the server's member list."""
    return Member(
        id=user["id"],
        name=user.get("global_name") or user.get("username", ""),
        kind=kind,
        created_at=discord.utils.snowflake_time(int(user["id"])),
    )
