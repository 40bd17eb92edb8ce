"""Ends a mute or a ban when no case holds it any more, and renews one that outlasts its limit."""

import contextlib
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import ClassVar

from modbot.errors import Refused
from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.actions.sanction_state import SLACK, SanctionState
from modbot.moderation.state.services import Services
from modbot.plugins.settings import Settings
from modbot.values.cases import Case
from modbot.values.decisions import Order
from modbot.values.job_kinds import Stage
from modbot.values.new_job import NewJob

_RENEW_AHEAD = timedelta(minutes=10)


def member_lane(case: Case) -> str:
    """All that restrains or frees one member happens in order."""
    return f"member {case.community} {case.member}"


class LiftSanction(Action[Settings]):
    """Look at the member's holds, and make the platform agree. A moderator's own act stays."""

    sanction: ClassVar[str]
    stage = Stage.LATER
    gives_up = False

    @classmethod
    def lane(cls, case: Case, order: Order, room: str) -> str:
        return member_lane(case)

    @classmethod
    def at(cls, case: Case, moment: datetime) -> NewJob:
        return cls.job(case, Order(f"un{cls.sanction}"), due_at=moment)

    @classmethod
    def renewal(cls, case: Case, until: datetime, platform_end: datetime) -> tuple[NewJob, ...]:
        """A second look, where the platform would end the sanction too early."""
        return (cls.at(case, platform_end - _RENEW_AHEAD),) if platform_end < until - SLACK else ()

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        [task] = tasks
        state = await SanctionState.read(task, services, self.sanction)
        now = services.clock.now()
        live = [hold for hold in state.holds if hold.until > now]
        ended = [hold for hold in state.holds if hold.until <= now]
        if state.under_ban:
            outcome = Outcome("skipped", "The member is banned.")
        elif task.case.made_by and task.case.sub_label == task.job.order.name:
            # The case is a moderator's /unmute or /unban, which ends it whoever imposed it.
            await state.lift(state.memo if state.is_ours else "")
            outcome, ended = Outcome(), state.holds
        elif not state.holds:
            outcome = Outcome("skipped", "It has ended already.")
        elif not (state.is_ours or state.ran_out):
            outcome = Outcome("skipped", "A moderator has changed or ended it.")
            ended = state.holds if state.end is None else ended
        elif live:
            until = max(hold.until for hold in live)
            then = self.renewal(task.case, until, await state.impose(live))
            outcome = Outcome("skipped", "A case still holds it.", then)
        elif state.is_ours or (state.memo and not state.in_force.memo):
            await state.lift(state.memo)
            outcome = Outcome()
        else:
            outcome = Outcome(detail="It ran out.")
        await state.drop(ended)
        return outcome


class Unmute(LiftSanction):
    sanction = "mute"


class Unban(LiftSanction):
    sanction = "ban"

    async def perform(self, tasks: Sequence[DueJob], services: Services) -> Outcome:
        outcome = await super().perform(tasks, services)
        if outcome.status == "done":
            await _uncover_mute(tasks[0], services)
        return outcome


LIFTS: dict[str, type[LiftSanction]] = {"mute": Unmute, "ban": Unban}


async def _uncover_mute(task: DueJob, services: Services) -> None:
    """A ban replaces a mute on Telegram, so one that is still running has to come back."""
    state = await SanctionState.read(task, services, "mute")
    live = [hold for hold in state.holds if hold.until > services.clock.now()]
    if live and not state.under_ban and (state.end is None or task.case.member_kind == "channel"):
        # Discord cannot time out somebody who has left.
        with contextlib.suppress(Refused):
            await state.impose(live)
