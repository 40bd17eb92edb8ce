"""Keeps one member's mute or ban on the platform in step with the cases that hold it."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Self

from modbot.moderation.actions.base import DueJob, JobContext
from modbot.plugins.optional_methods import implements
from modbot.store.holds import Hold
from modbot.values.job_kinds import AFTER_ABSENCE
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
    was_removed: bool = False
    """Whether the bot has kicked or banned them, which can end a mute, and not yet put it back."""

    @classmethod
    async def read(cls, due: DueJob, context: JobContext, kind: Sanction) -> Self:
        case = due.case
        holds = await context.store.read(lambda tx: tx.holds.against(case.community, case.member))
        # No platform tells whether a channel is restrained.
        if case.member_kind == "channel" or not implements(context.adapter, "restraints"):
            in_force = Restraints(muted_until=_end(holds, "mute"), banned_until=_end(holds, "ban"))
        else:
            adapter = context.adapter
            in_force = await adapter.restraints(case.community, case.member)
        own = [hold for hold in holds if hold.kind == kind]
        was_removed = False
        if kind == "mute" and own and in_force.muted_until is None:
            jobs = await context.store.read(lambda tx: tx.jobs.due_for(case.community, case.member))
            was_removed = any(job.target == AFTER_ABSENCE for job in jobs) or any(
                hold.kind == "ban" and hold.imposed for hold in holds
            )
        return cls(due, context, kind, own, in_force, was_removed)

    @property
    def live(self) -> list[Hold]:
        now = self.context.clock.now()
        return [hold for hold in self.holds if hold.until > now]

    @property
    def is_hidden(self) -> bool:
        """Whether the platform can neither show nor change it until the member is back."""
        is_visible = self.in_force.present or self.context.adapter.mutes_absent_members
        return self.kind == "mute" and not is_visible

    @property
    def is_missing(self) -> bool:
        """Whether it is not in force, for a reason other than that a moderator ended it."""
        unanswered = any(hold.imposed and not hold.platform_until for hold in self.holds)
        return self.end is None and (self.ran_out or self.was_removed or unanswered)

    @property
    def ended_by_hand(self) -> bool:
        return self.end is None and not (self.under_ban or self.is_hidden or self.is_missing)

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
        return end is not None and any(is_imposed_by(hold, end) for hold in self.holds)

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

    async def impose(self, holds: list[Hold], memo: str) -> datetime:
        """Put the longest of `holds` in force, and return when the platform will end it."""
        case = self.due.case
        adapter = self.context.adapter
        call = adapter.mute if self.kind == "mute" else adapter.ban
        until = max(hold.until for hold in holds)
        end = await call(case.community, case.member, until, self.due.reason)
        await self.context.store.write(lambda tx: tx.holds.confirm(holds, end, memo))
        return end

    async def impose_again(self, holds: list[Hold], memo: str) -> datetime:
        """As `impose`, but noted first: a call can get through though its answer is lost."""
        await self.context.store.write(lambda tx: tx.holds.confirm(holds, None, memo))
        return await self.impose(holds, memo)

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


def is_imposed_by(hold: Hold, end: datetime) -> bool:
    """Whether what the platform will end at `end` is this hold's doing."""
    return hold.imposed and abs((hold.platform_until or end) - end) <= SLACK


def _end(holds: list[Hold], kind: str) -> datetime | None:
    ends = [hold.platform_until for hold in holds if hold.kind == kind and hold.platform_until]
    return max(ends, default=None)
