"""Asks Telegram what somebody may do in a group, and who can read a room."""

from modbot import Audit, Powers, Right
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.connection import Connection, Json
from modbot_adapters.telegram.errors import Rejected
from modbot_adapters.telegram.rosters import fetch_admins, fetch_standing, holds, is_present, lacks

_NEEDED_FOR: dict[Right, str] = {
    "moderate": "can_delete_messages",
    "mute": "can_restrict_members",
    "kick": "can_restrict_members",
    "ban": "can_restrict_members",
}
_OPEN_DOORS = ("username", "active_usernames", "linked_chat_id")
"""Anyone can read a public group, and a channel's readers can read its discussion group."""


async def powers_of(connection: Connection, chat: int, member: int) -> Powers:
    try:
        # Unlike getChatMember, this is sure to work where the bot is no administrator.
        admin = (await fetch_admins(connection, chat)).get(member)
    except Rejected as refusal:
        if str(refusal) == errors.NOT_IN_CHAT:
            return Powers()
        raise
    if admin is None:
        return Powers()
    return Powers(
        rights=frozenset(right for right, name in _NEEDED_FOR.items() if holds(admin, name)),
        rank=2 if admin["status"] == "creator" else 1,
    )


async def audit_room(connection: Connection, group: int, room: int) -> Audit:
    bot = await connection.own_id()
    admins = await fetch_admins(connection, group)
    details = await connection.fetch_in(room, "getChat")
    missing = lacks(admins.get(bot))
    if not _may_send(await fetch_standing(connection, room, bot), details):
        missing.append("Send messages")
    moderators = {user for user, admin in admins.items() if holds(admin, "can_delete_messages")}
    exposed = (
        details["id"] == connection.current_id(group)
        or any(map(details.get, _OPEN_DOORS))
        or await _holds_others(connection, room, moderators)
    )
    return Audit(exposed=exposed, missing=tuple(missing))


async def _holds_others(connection: Connection, room: int, moderators: set[int]) -> bool:
    """A bot cannot list a chat's members, so count those who belong and compare."""
    belong = {await connection.own_id(), *await fetch_admins(connection, room)}
    for moderator in moderators - belong:
        if is_present(await fetch_standing(connection, room, moderator)):
            belong.add(moderator)
    everyone: int = await connection.fetch_in(room, "getChatMemberCount")
    return everyone > len(belong)


def _may_send(standing: Json, chat: Json) -> bool:
    limits = (standing, chat.get("permissions", {}))
    allowed = all(limit.get("can_send_messages", True) for limit in limits)
    return allowed or standing["status"] == "administrator"
