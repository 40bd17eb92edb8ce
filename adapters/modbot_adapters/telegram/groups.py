"""What the bot knows of each group: its kind, its administrators and its members."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from modbot import Clock, Refused, Unavailable
from modbot_adapters.telegram.api_client import ApiClient, Json
from modbot_adapters.telegram.errors import TelegramRefusal
from modbot_adapters.telegram.ids import community_id

ADMINS = ("creator", "administrator")

_MAX_AGE = timedelta(minutes=10)
_TRIES = 5
_LONGEST_WAIT = 15.0
_RETRY_AFTER = timedelta(minutes=1)
_RIGHTS = {"can_delete_messages": "Delete messages", "can_restrict_members": "Ban users"}


@dataclass(frozen=True, slots=True, kw_only=True)
class GroupInfo:
    """A group's kind and administrators at one moment."""

    is_supergroup: bool
    linked_channel: int | None
    takes_comments: bool
    """Whether a channel's readers can write in it without joining."""
    admins: Mapping[int, Json]
    read_at: datetime

    def grants(self, user: int, right: str) -> bool:
        return holds(self.admins.get(user), right)


class GroupCache:
    """A cache of each group's `GroupInfo`, so that a message costs no API call."""

    def __init__(self, api: ApiClient, clock: Clock, alert: Callable[[str], None]) -> None:
        self._api = api
        self._clock = clock
        self._alert = alert
        self._known: dict[int, GroupInfo] = {}
        self._changes = 0
        self._failures: Counter[int] = Counter()
        self._no_retry_until: dict[int, datetime] = {}
        self._review_rooms: set[int] = set()

    def note_review_room(self, chat: int) -> None:
        """Note that a chat holds cards or a log, for which the bot need not be an administrator."""
        self._review_rooms.add(chat)

    def invalidate(self, chat: int) -> None:
        self._changes += 1
        self._known.pop(chat, None)
        self._no_retry_until.pop(chat, None)
        self._review_rooms.discard(chat)

    async def fresh(self, chat: int) -> GroupInfo:
        """Ask Telegram, and tell the operator of any right that the bot lacks."""
        changes = self._changes
        admins = await fetch_admins(self._api, chat)
        details = await self._api.fetch_in(chat, "getChat")
        group = GroupInfo(
            is_supergroup=details["type"] != "group",
            linked_channel=details.get("linked_chat_id"),
            takes_comments="linked_chat_id" in details and not details.get("join_to_send_messages"),
            admins=admins,
            read_at=self._clock.now(),
        )
        chat = self._api.current_id(chat)
        if changes == self._changes:  # Otherwise a promotion may have overtaken this answer.
            self._known[chat] = group
        bot = admins.get(await self._api.own_id())
        if (missing := lacks(bot)) and (bot or chat not in self._review_rooms):
            rights = " and ".join(f'"{name}"' for name in missing)
            self._alert(
                f"To moderate {community_id(chat)}, make the bot an administrator there with "
                f"{rights}."
            )
        return group

    async def recent(self, chat: int) -> GroupInfo:
        group = self._known.get(self._api.current_id(chat))
        if group and self._clock.now() - group.read_at < _MAX_AGE:
            return group
        return await self.fresh(chat)

    async def if_obtainable(self, chat: int) -> GroupInfo | None:
        """Return recent facts, or None where waiting for them would hold up all other groups.

        The first few failures raise `Unavailable`, so that a brief outage only delays messages.
        """
        now = self._clock.now()
        if now < self._no_retry_until.get(chat, now):
            return None
        try:
            group = await self.recent(chat)
        except (Refused, Unavailable) as failure:
            self._failures[chat] += 1
            if isinstance(failure, Unavailable) and self._failures[chat] < _TRIES:
                failure.retry_after = min(failure.retry_after or 0, _LONGEST_WAIT)
                raise
            self._no_retry_until[chat] = now + _RETRY_AFTER
            self._alert(
                f"Nobody in {community_id(chat)} is acted against until its administrators "
                f"can be listed. {failure}"
            )
            return None
        self._failures.pop(chat, None)
        return group


async def fetch_admins(api: ApiClient, chat: int) -> dict[int, Json]:
    admins = await api.fetch_in(chat, "getChatAdministrators", return_bots=True)
    return {admin["user"]["id"]: admin for admin in admins}


async def fetch_membership(api: ApiClient, chat: int, user: int) -> Json:
    try:
        membership: Json = await api.fetch_in(chat, "getChatMember", user_id=user)
    except TelegramRefusal as refusal:
        if refusal.says("(user|member) not found|participant_id_invalid"):
            return {"status": "left"}
        raise
    return membership


def is_present(membership: Json) -> bool:
    return membership["status"] in (*ADMINS, "member") or bool(membership.get("is_member"))


def holds(admin: Json | None, right: str) -> bool:
    return admin is not None and (admin["status"] == "creator" or bool(admin.get(right)))


def lacks(bot: Json | None) -> list[str]:
    """Name, as Telegram's apps do, the rights that the bot still needs in order to moderate."""
    return [name for right, name in _RIGHTS.items() if not holds(bot, right)]
