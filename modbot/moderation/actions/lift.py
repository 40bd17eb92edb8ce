"""Ends a mute or a ban when no case holds it any more, and renews one that outlasts its limit."""

import contextlib
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import ClassVar

from modbot.errors import Refused
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.sanction_state import SLACK, SanctionState
from modbot.plugins.settings import Settings
from modbot.values.cases import Case
from modbot.values.job_kinds import (
    LIFTED_BY,
)
from modbot.values.new_job import NewJob, new_job
from modbot.values.sanctions import Sanction

_RENEW_AHEAD = timedelta(minutes=10)


def renewal(
    sanction: Sanction, case: Case, until: datetime, platform_end: datetime
) -> tuple[NewJob, ...]:
    """A job to impose the sanction again, where the platform would end it too early."""
    if platform_end >= until - SLACK:
        return ()
    return (new_job(LIFTED_BY[sanction], case, due_at=platform_end - _RENEW_AHEAD),)


class LiftSanction(Action[Settings]):
    """Look at the member's holds, and make the platform agree. A moderator's own act stays."""

    sanction: ClassVar[Sanction]

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        state = await SanctionState.read(due, context, self.sanction)
        now = context.clock.now()
        live = [hold for hold in state.holds if hold.until > now]
        ended = [hold for hold in state.holds if hold.until <= now]
        if state.under_ban:
            outcome = Outcome("skipped", "The member is banned.")
        elif due.case.made_by and due.case.sub_label == due.job.order.name:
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
            then = renewal(self.sanction, due.case, until, await state.impose(live))
            outcome = Outcome("skipped", "A case still holds it.", then)
        elif state.is_ours or (state.memo and not state.in_force.memo):
            await state.lift(state.memo)
            outcome = Outcome()
        else:
            outcome = Outcome(detail="It ran out.")
        await state.drop(ended)
        return outcome


class Unmute(LiftSanction):
    """End or renew a mute."""

    sanction = "mute"


class Unban(LiftSanction):
    """End or renew a ban."""

    sanction = "ban"

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        outcome = await super().perform(batch, context)
        if outcome.status == "done":
            await _restore_mute(batch[0], context)
        return outcome


async def _restore_mute(due: DueJob, context: JobContext) -> None:
    """A ban replaces a mute on Telegram, so one that is still running has to come back."""
    state = await SanctionState.read(due, context, "mute")
    live = [hold for hold in state.holds if hold.until > context.clock.now()]
    if live and not state.under_ban and (state.end is None or due.case.member_kind == "channel"):
        # Discord cannot time out somebody who has left.
        with contextlib.suppress(Refused):
            await state.impose(live)
