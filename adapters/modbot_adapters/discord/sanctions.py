"""Timeouts, kicks and bans, and their reversals."""

from collections.abc import Awaitable
from dataclasses import dataclass
from datetime import datetime, timedelta

import discord

from modbot import FOREVER, Refused, Restraints, Sanction
from modbot_adapters.discord import internals, rights
from modbot_adapters.discord.errors import ABSENT, FORBIDDEN, DiscordRefusal, ErrorCode, ask

_LONGEST_TIMEOUT = timedelta(days=28) - timedelta(minutes=5)
"""A little short of Discord's limit, in case this machine's clock is ahead."""


@dataclass(frozen=True, slots=True)
class MemberSanctions:
    """The sanctions on one member of one server, at the moment of one action."""

    client: discord.Client
    guild: discord.Guild
    id: str
    now: datetime

    async def restraints(self, member: discord.Member | None) -> Restraints:
        if member is None:
            banned_until = FOREVER if await self._is_banned() else None
            return Restraints(banned_until=banned_until, present=False)
        until = self._if_ahead(member.timed_out_until)
        return Restraints(muted_until=until, memo=until.isoformat() if until else "")

    def require(self, sanction: Sanction, member: discord.Member | None) -> None:
        if problem := rights.obstacle(sanction, self.guild, member):
            raise Refused(problem) from None

    async def mute(self, until: datetime, reason: str) -> datetime:
        end = min(until, self.now + _LONGEST_TIMEOUT)
        if end > self.now:  # An end in the past would clear a timeout that is in force.
            await self._set_timeout(end, reason)
        return end

    async def unmute(self, memo: str, reason: str) -> None:
        earlier = self._if_ahead(datetime.fromisoformat(memo) if memo else None)
        member = await self.fetch()
        if member is not None and self._if_ahead(member.timed_out_until) != earlier:
            await self._set_timeout(earlier, reason)

    async def kick(self, reason: str) -> None:
        kick = self.guild.kick(discord.Object(self.id), reason=reason)
        await self._apply("kick", kick, done_if=ABSENT)

    async def ban(self, reason: str) -> None:
        # The library's default would purge a day of the member's messages.
        ban = self.guild.ban(discord.Object(self.id), delete_message_seconds=0, reason=reason)
        await self._apply("ban", ban)

    async def unban(self, reason: str) -> None:
        unban = self.guild.unban(discord.Object(self.id), reason=reason)
        await self._apply("ban", unban, done_if=(ErrorCode.UNKNOWN_BAN,))

    async def _set_timeout(self, end: datetime | None, reason: str) -> None:
        edit = internals.set_timeout(self.client, self.guild.id, self.id, end, reason)
        await self._apply("mute", edit)

    async def _apply(
        self, sanction: Sanction, request: Awaitable[object], done_if: tuple[ErrorCode, ...] = ()
    ) -> None:
        try:
            await ask(self.client, request)
        except DiscordRefusal as error:
            if error.code in FORBIDDEN:
                # Discord gives one code for a missing permission and for too low a rank.
                self.require(sanction, await self.fetch())
                raise Refused(rights.lacking(rights.FOR_SANCTION[sanction])) from None
            if error.code not in done_if:
                raise

    async def fetch(self) -> discord.Member | None:
        try:
            return await ask(self.client, self.guild.fetch_member(int(self.id)))
        except DiscordRefusal as error:
            if error.code not in ABSENT:
                raise
            return None

    async def _is_banned(self) -> bool:
        try:
            await ask(self.client, self.guild.fetch_ban(discord.Object(self.id)))
        except DiscordRefusal as error:
            # Without Ban Members the bot cannot see a ban, but cannot undo one either.
            if error.code not in (ErrorCode.UNKNOWN_BAN, *ABSENT, *FORBIDDEN):
                raise
            return False
        return True

    def _if_ahead(self, end: datetime | None) -> datetime | None:
        return end if end and end > self.now else None
