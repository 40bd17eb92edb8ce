"""The `mute`, `kick` and `ban` actions."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import ClassVar

from modbot.errors import Refused
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.lift import renewal, restore_mute_afterwards
from modbot.moderation.actions.sanction_state import SLACK, SanctionState
from modbot.moderation.actions.tidy import tidy_join_notices
from modbot.moderation.actions.warn import announce
from modbot.plugins.optional_methods import require_sanction
from modbot.plugins.settings import Settings
from modbot.store.holds import Hold
from modbot.store.store import Transaction
from modbot.values.job_kinds import (
    GATE_MUTE,
    LIFTED_BY,
    SEND_NOTICE,
)
from modbot.values.new_job import new_job
from modbot.values.sanctions import FOREVER, Sanction

_HEAVIER = Outcome("skipped", "A heavier sanction is already in force.")


class Kick(Action[Settings]):
    """Remove the member, who may join again."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case, adapter = due.case, context.adapter
        if (await SanctionState.read(due, context, "kick")).under_ban:
            return _HEAVIER
        await require_sanction(adapter, "kick", case.community, case.member)
        then = await announce(due, context)
        if not await context.store.read(lambda tx: tx.jobs.is_due(due.job.id)):
            return Outcome("cancelled")  # While the notice was on its way.
        if not case.has(GATE_MUTE):  # The gate holds them again by itself.
            await restore_mute_afterwards(case, context)
        await adapter.kick(case.community, case.member, due.reason)
        await tidy_join_notices(case, context)
        return Outcome(then=then)


class TimedSanction(Action[Settings]):
    """A sanction that a case holds for a time."""

    sanction: ClassVar[Sanction]

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case, length = due.case, due.job.order.length
        until = due.job.created_at + length if length else FOREVER
        if until <= context.clock.now():
            return Outcome("skipped", "Its time was over before it could be imposed.")
        state = await SanctionState.read(due, context, self.sanction)
        if state.ended_by_hand:
            state = await _without_lifted(state)
        own = next((hold for hold in state.holds if hold.job_id == due.job.id), None)
        outlasted = state.end is not None and state.end >= until - SLACK
        if state.is_ours:  # What is in force may be about to be lifted.
            outlasted &= any(hold.until >= until - SLACK for hold in state.holds)
        # Where an interrupted try got through, what is in force is this job's own work.
        if state.under_ban or (outlasted and not (own and own.imposed)):
            await self._hold(state, until, imposed=False, is_new=own is None)
            return _HEAVIER
        await require_sanction(context.adapter, self.sanction, case.community, case.member)
        got_through = own is not None and state.is_ours
        own = await self._hold(state, until, imposed=True, is_new=own is None)
        if own is None:
            return Outcome("cancelled")
        others = [hold for hold in state.holds if hold.job_id != own.job_id]
        try:
            return await self._impose(state, [*others, own])
        except Refused:
            await state.drop([] if got_through else [own])
            raise

    async def _impose(self, state: SanctionState, holds: list[Hold]) -> Outcome:
        until = max(hold.until for hold in holds)
        end = await state.impose(holds, state.memo)
        return Outcome(then=renewal(self.sanction, state.due.case, until, end))

    async def _hold(
        self, state: SanctionState, until: datetime, *, imposed: bool, is_new: bool
    ) -> Hold | None:
        """Store the hold and its ending before the call, so that no crash can make it permanent.

        None if a moderator has undone the case meanwhile.
        """
        case, now = state.due.case, state.context.clock.now()
        hold = Hold(
            job_id=state.due.job.id,
            community=case.community,
            member=case.member,
            kind=self.sanction,
            until=until,
            imposed=imposed,
            memo=state.memo,
        )

        async def change(tx: Transaction) -> Hold | None:
            if not await tx.jobs.is_due(hold.job_id):
                return None
            await tx.holds.save(hold)
            if is_new and until != FOREVER:
                lift = new_job(LIFTED_BY[self.sanction], case, due_at=until)
                await tx.jobs.add(case, [lift], now)
            return hold

        return await state.context.store.write(change)


class Mute(TimedSanction):
    """Keep the member from writing for a time."""

    sanction = "mute"

    async def _impose(self, state: SanctionState, holds: list[Hold]) -> Outcome:
        outcome = await super()._impose(state, holds)
        return Outcome(then=(*outcome.then, new_job(SEND_NOTICE, state.due.case)))


class Ban(TimedSanction):
    """Remove the member and keep them out, for a time or for good."""

    sanction = "ban"

    async def _impose(self, state: SanctionState, holds: list[Hold]) -> Outcome:
        then = await announce(state.due, state.context)
        outcome = await super()._impose(state, holds)
        await tidy_join_notices(state.due.case, state.context)
        return Outcome(then=(*outcome.then, *then))


async def _without_lifted(state: SanctionState) -> SanctionState:
    """Forget the holds that a moderator has ended by hand."""
    lifted = [hold for hold in state.holds if hold.job_id != state.due.job.id]
    await state.drop(lifted)
    return replace(state, holds=[hold for hold in state.holds if hold not in lifted])
