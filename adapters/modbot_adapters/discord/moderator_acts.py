"""The delivery of what moderators do in Discord itself, read from the server's audit log."""

import asyncio
import contextlib
from dataclasses import replace
from datetime import datetime
from typing import Literal

import discord
from cachetools import TTLCache

from modbot import FOREVER, Host, Member, Moderated, Refused, Room, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import ask, within
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.messages import community_of, room_of
from modbot_adapters.discord.senders import is_own_user

_Act = Literal["ban", "unban", "kick", "mute", "unmute", "delete"]

_ACTS: dict[int, _Act] = {
    discord.AuditLogAction.kick.value: "kick",
    discord.AuditLogAction.ban.value: "ban",
    discord.AuditLogAction.unban.value: "unban",
    discord.AuditLogAction.message_delete.value: "delete",
}
_BACKLOG = 10_000
_MOST_TO_NAME = 5
"""With more waiting, as in a mass ban, ids must do: the rate limit is needed for actions."""
_WAIT_FOR_NAME = 2  # Seconds.


class ModeratorActs:
    """A receiver of audit log entries. Discord sends them only to a bot with View Audit Log."""

    def __init__(self, client: discord.Client, host: Host) -> None:
        self._client = client
        self._host = host
        self._waiting: asyncio.Queue[Moderated] = asyncio.Queue(_BACKLOG)
        self._users: TTLCache[str, Member] = TTLCache(256, 600)
        internals.replace_parser(client, "GUILD_AUDIT_LOG_ENTRY_CREATE", self._receive)

    async def deliver(self) -> None:
        """Hand events to the bot until cancelled."""
        while True:
            event = await self._waiting.get()
            member, moderator = await self._named(event.member), await self._named(event.moderator)
            await self._host.handle(replace(event, member=member, moderator=moderator))

    def _receive(self, entry: Payload) -> None:
        try:
            if event := self._read(entry):
                self._waiting.put_nowait(event)
        except asyncio.QueueFull:
            self._host.dropped("overflow")
        except (LookupError, TypeError, ValueError, AttributeError):
            self._host.dropped("unreadable")

    def _read(self, entry: Payload) -> Moderated | None:
        act, until = _act_in(entry)
        guild = self._client.get_guild(int(entry["guild_id"]))
        by, target = entry.get("user_id"), entry.get("target_id")
        if not (act and guild and by and target):
            return None
        if is_own_user(self._client, by) or is_own_user(self._client, target):
            return None
        room = (entry.get("options") or {}).get("channel_id", "")
        channel = guild.get_channel_or_thread(int(room)) if room else None
        return Moderated(
            id=entry["id"],
            community=community_of(guild),
            act=act,
            member=Member(id=target),
            moderator=Member(id=by),
            at=discord.utils.snowflake_time(int(entry["id"])),
            until=until,
            reason=entry.get("reason") or "",
            room=room_of(channel) if channel else Room(id=room),
        )

    async def _named(self, member: Member) -> Member:
        """An entry has only ids."""
        if member.id not in self._users and self._waiting.qsize() <= _MOST_TO_NAME:
            with contextlib.suppress(Refused, Unavailable, TimeoutError):
                fetch = ask(self._client, self._client.fetch_user(int(member.id)))
                user = await within(_WAIT_FOR_NAME, fetch)
                self._users[member.id] = Member(
                    id=member.id, name=user.display_name, kind="bot" if user.bot else "user"
                )
        return self._users.get(member.id, member)


def _act_in(entry: Payload) -> tuple[_Act | None, datetime | None]:
    if entry["action_type"] == discord.AuditLogAction.member_update.value:
        for change in entry.get("changes") or ():
            if change["key"] == "communication_disabled_until":
                end = change.get("new_value")
                return ("mute", datetime.fromisoformat(end)) if end else ("unmute", None)
    act = _ACTS.get(entry["action_type"])
    return act, FOREVER if act == "ban" else None
