"""The `mute`, `kick` and `ban` actions."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import ClassVar

from modbot.errors import Refused
from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.actions.lift import LiftSanction, Unban, Unmute, member_lane
from modbot.moderation.actions.sanction_state import SLACK, SanctionState
from modbot.moderation.actions.warn import SendNotice, announce
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.store.holds import Hold
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.decisions import Order
from modbot.values.job_kinds import Stage
from modbot.values.sanctions import FOREVER, Sanction

_HEAVIER = Outcome("skipped", "A heavier sanction is already in force.")


class _Sanction(Action[Settings]):
    sanction: ClassVar[Sanction]
    stage = Stage.ACT

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return member_lane(case)


class Kick(_Sanction):
    """Remove the member, who may join again."""

    sanction = "kick"

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        case, adapter = task.case, services.adapter(task.case.community)
        if (await SanctionState.read(task, services, self.sanction)).under_ban:
            return _HEAVIER
        await adapter.require(self.sanction, case.community, case.member)
        then = await announce(task, services)
        await adapter.kick(case.community, case.member, task.reason)
        return Outcome(then=then)


class TimedSanction(_Sanction):
    """A sanction that a case holds for a time."""

    lift: ClassVar[type[LiftSanction]]

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        case, length = task.case, task.job.order.length
        until = task.job.created_at + length if length else FOREVER
        if until <= services.clock.now():
            return Outcome("skipped", "Its time was over before it could be imposed.")
        state = await SanctionState.read(task, services, self.sanction)
        if state.end is None and not state.under_ban and not state.ran_out:
            state = await _without_lifted(state)
        own = next((hold for hold in state.holds if hold.job_id == task.job.id), None)
        outlasted = state.end is not None and state.end >= until - SLACK
        # Where an interrupted try got through, what is in force is this job's own work.
        if state.under_ban or (outlasted and not (own and own.imposed)):
            await self._hold(state, until, imposed=False, is_new=own is None)
            return _HEAVIER
        await services.adapter(case.community).require(self.sanction, case.community, case.member)
        own = await self._hold(state, until, imposed=True, is_new=own is None)
        if own is None:
            return Outcome("cancelled")
        others = [hold for hold in state.holds if hold.job_id != own.job_id]
        try:
            return await self._impose(state, [*others, own])
        except Refused:
            await state.drop([own])
            raise

    async def _impose(self, state: SanctionState, holds: list[Hold]) -> Outcome:
        until = max(hold.until for hold in holds)
        return Outcome(then=self.lift.renewal(state.task.case, until, await state.impose(holds)))

    async def _hold(
        self, state: SanctionState, until: datetime, *, imposed: bool, is_new: bool
    ) -> Hold | None:
        """Store the hold and its ending before the call, so that no crash can make it permanent.

        None if a moderator has undone the case meanwhile.
        """
        case, now = state.task.case, state.services.clock.now()
        hold = Hold(
            job_id=state.task.job.id,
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
                await tx.jobs.add(case, [self.lift.at(case, until)], now)
            return hold

        return await state.services.store.write(change)


class Mute(TimedSanction):
    """Keep the member from writing for a time."""

    sanction = "mute"
    lift = Unmute

    async def _impose(self, state: SanctionState, holds: list[Hold]) -> Outcome:
        outcome = await super()._impose(state, holds)
        return Outcome(then=(*outcome.then, SendNotice.job(state.task.case, Order("notice"))))


class Ban(TimedSanction):
    """Remove the member and keep them out, for a time or for good."""

    sanction = "ban"
    lift = Unban

    async def _impose(self, state: SanctionState, holds: list[Hold]) -> Outcome:
        then = await announce(state.task, state.services)
        outcome = await super()._impose(state, holds)
        return Outcome(then=(*outcome.then, *then))


async def _without_lifted(state: SanctionState) -> SanctionState:
    """Forget the holds that a moderator has ended by hand."""
    lifted = [hold for hold in state.holds if hold.job_id != state.task.job.id]
    await state.drop(lifted)
    return replace(state, holds=[hold for hold in state.holds if hold not in lifted])
