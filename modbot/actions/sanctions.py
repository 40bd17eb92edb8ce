"""The `mute`, `kick` and `ban` actions."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import ClassVar

from modbot.actions.base import Action, Outcome, Task
from modbot.actions.ledger import SLACK, Ledger
from modbot.actions.lift import Lift, Unban, Unmute, member_lane
from modbot.actions.warn import Notice, announce
from modbot.errors import Refused
from modbot.plugins.settings import Settings
from modbot.state.services import Services
from modbot.store.holds import Hold
from modbot.store.jobs import Stage
from modbot.store.store import Records
from modbot.values.cases import Case
from modbot.values.decisions import Order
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

    async def perform(self, tasks: Sequence[Task], services: Services) -> Outcome:
        [task] = tasks
        case, adapter = task.case, services.adapter(task.case.community)
        if (await Ledger.read(task, services, self.sanction)).under_ban:
            return _HEAVIER
        await adapter.require(self.sanction, case.community, case.member)
        then = await announce(task, services)
        await adapter.kick(case.community, case.member, task.reason)
        return Outcome(then=then)


class Lasting(_Sanction):
    """A sanction that a case holds for a time."""

    lift: ClassVar[type[Lift]]

    async def perform(self, tasks: Sequence[Task], services: Services) -> Outcome:
        [task] = tasks
        case, length = task.case, task.job.order.length
        until = task.job.created_at + length if length else FOREVER
        if until <= services.clock.now():
            return Outcome("skipped", "Its time was over before it could be imposed.")
        ledger = await Ledger.read(task, services, self.sanction)
        if ledger.end is None and not ledger.under_ban and not ledger.ran_out:
            ledger = await _without_lifted(ledger)
        own = next((hold for hold in ledger.holds if hold.job_id == task.job.id), None)
        outlasted = ledger.end is not None and ledger.end >= until - SLACK
        # Where an interrupted try got through, what is in force is this job's own work.
        if ledger.under_ban or (outlasted and not (own and own.imposed)):
            await self._hold(ledger, until, imposed=False, is_new=own is None)
            return _HEAVIER
        await services.adapter(case.community).require(self.sanction, case.community, case.member)
        own = await self._hold(ledger, until, imposed=True, is_new=own is None)
        if own is None:
            return Outcome("cancelled")
        others = [hold for hold in ledger.holds if hold.job_id != own.job_id]
        try:
            return await self._impose(ledger, [*others, own])
        except Refused:
            await ledger.drop([own])
            raise

    async def _impose(self, ledger: Ledger, holds: list[Hold]) -> Outcome:
        until = max(hold.until for hold in holds)
        return Outcome(then=self.lift.renewal(ledger.task.case, until, await ledger.impose(holds)))

    async def _hold(
        self, ledger: Ledger, until: datetime, *, imposed: bool, is_new: bool
    ) -> Hold | None:
        """Store the hold and its ending before the call, so that no crash can make it permanent.

        None if a moderator has undone the case meanwhile.
        """
        case, now = ledger.task.case, ledger.services.clock.now()
        hold = Hold(
            job_id=ledger.task.job.id,
            community=case.community,
            member=case.member,
            kind=self.sanction,
            until=until,
            imposed=imposed,
            memo=ledger.memo,
        )

        async def change(records: Records) -> Hold | None:
            if not await records.jobs.is_due(hold.job_id):
                return None
            await records.holds.save(hold)
            if is_new and until != FOREVER:
                await records.jobs.add(case, [self.lift.at(case, until)], now)
            return hold

        return await ledger.services.store.write(change)


class Mute(Lasting):
    """Keep the member from writing for a time."""

    sanction = "mute"
    lift = Unmute

    async def _impose(self, ledger: Ledger, holds: list[Hold]) -> Outcome:
        outcome = await super()._impose(ledger, holds)
        return Outcome(then=(*outcome.then, Notice.job(ledger.task.case, Order("notice"))))


class Ban(Lasting):
    """Remove the member and keep them out, for a time or for good."""

    sanction = "ban"
    lift = Unban

    async def _impose(self, ledger: Ledger, holds: list[Hold]) -> Outcome:
        then = await announce(ledger.task, ledger.services)
        outcome = await super()._impose(ledger, holds)
        return Outcome(then=(*outcome.then, *then))


async def _without_lifted(ledger: Ledger) -> Ledger:
    """Forget the holds that a moderator has ended by hand."""
    lifted = [hold for hold in ledger.holds if hold.job_id != ledger.task.job.id]
    await ledger.drop(lifted)
    return replace(ledger, holds=[hold for hold in ledger.holds if hold not in lifted])
