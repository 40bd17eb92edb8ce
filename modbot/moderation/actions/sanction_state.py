"""Keeps one member's mute or ban on the platform in step with the cases that hold it."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Self

from modbot.moderation.actions.base import DueJob, JobContext
from modbot.store.holds import Hold
from modbot.values.sanctions import Restraints, Sanction

SLACK = timedelta(seconds=2)
"""Platforms round the end of a sanction."""


@dataclass(frozen=True, slots=True)
class SanctionState:
    """What cases hold against a member, beside what the platform really has in force."""

    due: DueJob
    context: JobContext
    kind: Sanction
    holds: list[Hold]
    in_force: Restraints

    @classmethod
    async def read(cls, due: DueJob, context: JobContext, kind: Sanction) -> Self:
        case = due.case
        holds = await context.store.read(lambda tx: tx.holds.against(case.community, case.member))
        if case.member_kind == "channel":  # No platform tells whether a channel is restrained.
            in_force = Restraints(muted_until=_end(holds, "mute"), banned_until=_end(holds, "ban"))
        else:
            adapter = context.adapter
            in_force = await adapter.restraints(case.community, case.member)
        return cls(due, context, kind, [hold for hold in holds if hold.kind == kind], in_force)

    @property
    def end(self) -> datetime | None:
        """When the platform will end this kind of sanction; None if there is none."""
        return self.in_force.muted_until if self.kind == "mute" else self.in_force.banned_until

    @property
    def under_ban(self) -> bool:
        """Whether a ban hides this sanction. On Telegram, muting or kicking would end the ban."""
        return self.kind != "ban" and self.in_force.banned_until is not None

    @property
    def is_ours(self) -> bool:
        """Whether the bot imposed what is in force, rather than a moderator."""
        end = self.end
        return end is not None and any(
            hold.imposed and abs((hold.platform_until or end) - end) <= SLACK for hold in self.holds
        )

    @property
    def ran_out(self) -> bool:
        """Whether the platform ended the bot's sanction on time, rather than a moderator early."""
        ends = [hold.platform_until for hold in self.holds if hold.platform_until]
        return self.end is None and bool(ends) and max(ends) <= self.context.clock.now() + SLACK

    @property
    def memo(self) -> str:
        """What was in force before the bot's first hold."""
        if self.is_ours or (self.ran_out and not self.in_force.memo):
            return next(hold.memo for hold in self.holds if hold.imposed)
        return self.in_force.memo

    async def impose(self, holds: list[Hold]) -> datetime:
        """Put the longest of `holds` in force, and return when the platform will end it."""
        case, memo = self.due.case, self.memo
        adapter = self.context.adapter
        call = adapter.mute if self.kind == "mute" else adapter.ban
        until = max(hold.until for hold in holds)
        end = await call(case.community, case.member, until, self.due.reason)
        await self.context.store.write(lambda tx: tx.holds.confirm(holds, end, memo))
        return end

    async def lift(self, memo: str) -> None:
        case = self.due.case
        adapter = self.context.adapter
        if self.kind == "mute":
            await adapter.unmute(case.community, case.member, memo, self.due.reason)
        else:
            await adapter.unban(case.community, case.member, self.due.reason)

    async def drop(self, holds: list[Hold]) -> None:
        if holds:
            await self.context.store.write(lambda tx: tx.holds.drop(holds))


def _end(holds: list[Hold], kind: str) -> datetime | None:
    ends = [hold.platform_until for hold in holds if hold.kind == kind and hold.platform_until]
    return max(ends, default=None)
