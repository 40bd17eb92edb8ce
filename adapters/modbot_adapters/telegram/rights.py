"""The checks of what somebody may do in a group, and of who can read a room."""

from modbot import Audit, Powers, Right
from modbot_adapters.telegram import errors
from modbot_adapters.telegram.api_client import ApiClient, Json
from modbot_adapters.telegram.errors import TelegramRefusal
from modbot_adapters.telegram.groups import fetch_admins, fetch_membership, holds, is_present, lacks

_NEEDED_FOR: dict[Right, str] = {
    "moderate": "can_delete_messages",
    "mute": "can_restrict_members",
    "kick": "can_restrict_members",
    "ban": "can_restrict_members",
    "configure": "can_change_info",
}
_PUBLIC_ACCESS_FIELDS = ("username", "active_usernames", "linked_chat_id")
"""Anyone can read a public group, and a channel's readers can read its discussion group."""


async def powers_of(api: ApiClient, chat: int, member: int) -> Powers:
    try:
        # Unlike getChatMember, this is sure to work where the bot is no administrator.
        admin = (await fetch_admins(api, chat)).get(member)
    except TelegramRefusal as refusal:
        if str(refusal) == errors.NOT_IN_CHAT:
            return Powers()
        raise
    if admin is None:
        return Powers()
    return Powers(
        rights=frozenset(right for right, name in _NEEDED_FOR.items() if holds(admin, name)),
        rank=2 if admin["status"] == "creator" else 1,
    )


async def audit_room(api: ApiClient, group: int, room: int) -> Audit:
    bot = await api.own_id()
    admins = await fetch_admins(api, group)
    details = await api.fetch_in(room, "getChat")
    missing = lacks(admins.get(bot))
    if not _may_send(await fetch_membership(api, room, bot), details):
        missing.append("Send messages")
    moderators = {user for user, admin in admins.items() if holds(admin, "can_delete_messages")}
    is_public = any(map(details.get, _PUBLIC_ACCESS_FIELDS))
    has_only_staff = not (is_public or await _holds_others(api, room, moderators))
    exposed = details["id"] == api.current_id(group) or not has_only_staff
    return Audit(exposed=exposed, missing=tuple(missing), has_only_staff=has_only_staff)


async def _holds_others(api: ApiClient, room: int, moderators: set[int]) -> bool:
    """Compare a room's size with the moderators in it, since a bot cannot list members."""
    belong = {await api.own_id(), *await fetch_admins(api, room)}
    for moderator in moderators - belong:
        if is_present(await fetch_membership(api, room, moderator)):
            belong.add(moderator)
    everyone: int = await api.fetch_in(room, "getChatMemberCount")
    return everyone > len(belong)


def _may_send(membership: Json, chat: Json) -> bool:
    limits = (membership, chat.get("permissions", {}))
    allowed = all(limit.get("can_send_messages", True) for limit in limits)
    return allowed or membership["status"] == "administrator"
