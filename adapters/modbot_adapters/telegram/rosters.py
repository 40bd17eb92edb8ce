"""Keeps track of who runs each group, so that a message costs no API call."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from modbot import Clock, Refused, Unavailable
from modbot_adapters.telegram.connection import Connection, Json
from modbot_adapters.telegram.errors import Rejected
from modbot_adapters.telegram.ids import community_id

ADMINS = ("creator", "administrator")

_MAX_AGE = timedelta(minutes=10)
_TRIES = 5
_LONGEST_WAIT = 15.0
_REST = timedelta(minutes=1)
_RIGHTS = {"can_delete_messages": "Delete messages", "can_restrict_members": "Ban users"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Roster:
    """A group's kind and administrators at one moment."""

    is_supergroup: bool
    linked_channel: int | None
    admins: Mapping[int, Json]
    read_at: datetime

    def grants(self, user: int, right: str) -> bool:
        return holds(self.admins.get(user), right)


class Rosters:
    def __init__(self, connection: Connection, clock: Clock, alert: Callable[[str], None]) -> None:
        self._connection = connection
        self._clock = clock
        self._alert = alert
        self._known: dict[int, Roster] = {}
        self._changes = 0
        self._failures: Counter[int] = Counter()
        self._resting_until: dict[int, datetime] = {}
        self._review_rooms: set[int] = set()

    def note_review_room(self, chat: int) -> None:
        """Note that cards are decided in a chat, for which the bot need not be an administrator."""
        self._review_rooms.add(chat)

    def forget(self, chat: int) -> None:
        self._changes += 1
        self._known.pop(chat, None)
        self._resting_until.pop(chat, None)
        self._review_rooms.discard(chat)

    async def fresh(self, chat: int) -> Roster:
        """Ask Telegram, and tell the operator of any right that the bot lacks."""
        changes = self._changes
        admins = await fetch_admins(self._connection, chat)
        details = await self._connection.fetch_in(chat, "getChat")
        roster = Roster(
            is_supergroup=details["type"] != "group",
            linked_channel=details.get("linked_chat_id"),
            admins=admins,
            read_at=self._clock.now(),
        )
        chat = self._connection.current_id(chat)
        if changes == self._changes:  # Otherwise a promotion may have overtaken this answer.
            self._known[chat] = roster
        bot = admins.get(await self._connection.own_id())
        if (missing := lacks(bot)) and (bot or chat not in self._review_rooms):
            rights = " and ".join(f'"{name}"' for name in missing)
            self._alert(
                f"To moderate {community_id(chat)}, make the bot an administrator there with "
                f"{rights}."
            )
        return roster

    async def recent(self, chat: int) -> Roster:
        roster = self._known.get(self._connection.current_id(chat))
        if roster and self._clock.now() - roster.read_at < _MAX_AGE:
            return roster
        return await self.fresh(chat)

    async def if_obtainable(self, chat: int) -> Roster | None:
        """Return a recent roster, or None where waiting for one would hold up all other groups.

        The first few failures raise `Unavailable`, so that a hiccup only delays messages.
        """
        now = self._clock.now()
        if now < self._resting_until.get(chat, now):
            return None
        try:
            roster = await self.recent(chat)
        except (Refused, Unavailable) as failure:
            self._failures[chat] += 1
            if isinstance(failure, Unavailable) and self._failures[chat] < _TRIES:
                failure.retry_after = min(failure.retry_after or 0, _LONGEST_WAIT)
                raise
            self._resting_until[chat] = now + _REST
            self._alert(
                f"Nobody in {community_id(chat)} is acted against until its administrators "
                f"can be listed. {failure}"
            )
            return None
        self._failures.pop(chat, None)
        return roster


async def fetch_admins(connection: Connection, chat: int) -> dict[int, Json]:
    admins = await connection.fetch_in(chat, "getChatAdministrators", return_bots=True)
    return {admin["user"]["id"]: admin for admin in admins}


async def fetch_standing(connection: Connection, chat: int, user: int) -> Json:
    try:
        standing: Json = await connection.fetch_in(chat, "getChatMember", user_id=user)
    except Rejected as refusal:
        if refusal.says("(user|member) not found|participant_id_invalid"):
            return {"status": "left"}
        raise
    return standing


def is_present(standing: Json) -> bool:
    return standing["status"] in (*ADMINS, "member") or bool(standing.get("is_member"))


def holds(admin: Json | None, right: str) -> bool:
    return admin is not None and (admin["status"] == "creator" or bool(admin.get(right)))


def lacks(bot: Json | None) -> list[str]:
    """Name, as Telegram's apps do, the rights that the bot still needs in order to moderate."""
    return [name for right, name in _RIGHTS.items() if not holds(bot, right)]
