"""Ends a mute or a ban when no case holds it any more, and renews one that outlasts its limit."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import ClassVar

from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.sanction_state import SLACK, SanctionState
from modbot.plugins.settings import Settings
from modbot.values.cases import Case
from modbot.values.job_kinds import AFTER_ABSENCE, LIFTED_BY, UNMUTE
from modbot.values.new_job import NewJob, new_job
from modbot.values.sanctions import Sanction

_RENEW_AHEAD = timedelta(minutes=10)
_SOONEST_LOOK, _LATEST_LOOK = timedelta(minutes=5), timedelta(days=1)
_LONGEST_HIDDEN = timedelta(days=28)  # No timeout on Discord lasts longer.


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
        if state.is_hidden and _matters_on_return(state):
            return _wait_for_return(state)
        live = state.live
        ended = [hold for hold in state.holds if hold not in live]
        # A moderator's /unmute or /unban ends it whoever imposed it, but not what came later.
        memo = "" if due.is_command and not state.is_ours else state.memo
        if state.under_ban:
            outcome = Outcome("skipped", "The member is banned.")
        elif state.is_hidden:
            outcome = Outcome(detail="It ran out.")
        elif not (state.holds or due.is_command):
            outcome = Outcome("skipped", "It has ended already.")
        elif not (state.is_ours or state.is_missing or due.is_command):
            outcome = Outcome("skipped", "A moderator has changed or ended it.")
            ended = state.holds if state.end is None else ended
        elif live:
            until = max(hold.until for hold in live)
            then = renewal(self.sanction, due.case, until, await state.impose_again(live, memo))
            outcome = Outcome("skipped", "A case still holds it.", then)
        elif due.is_command or state.is_ours or (memo and not state.in_force.memo):
            await state.lift(memo)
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
        await restore_mute_afterwards(batch[0].case, context)
        return await super().perform(batch, context)


async def restore_mute_afterwards(case: Case, context: JobContext) -> None:
    """A kick or a ban ends a mute on Telegram, so one that is still running has to come back.

    Call it before the platform: the job then follows in the member's lane, however the call ends.
    """
    now = context.clock.now()
    holds = await context.store.read(lambda tx: tx.holds.against(case.community, case.member))
    if any(hold.kind == "mute" and hold.until > now for hold in holds):
        job = new_job(UNMUTE, case, target=AFTER_ABSENCE)
        await context.store.write(lambda tx: tx.jobs.add(case, [job], now))


def _matters_on_return(state: SanctionState) -> bool:
    """Whether a member who is away could come back with the wrong mute, or without theirs."""
    now, due = state.context.clock.now(), state.due
    ends = [hold.platform_until or now + SLACK for hold in state.holds if hold.imposed]
    if due.is_command:
        ends.append(now + SLACK)
    may_be_in_force = any(end > now for end in ends) and now - due.job.created_at < _LONGEST_HIDDEN
    return may_be_in_force or bool(state.live and not state.under_ban)


def _wait_for_return(state: SanctionState) -> Outcome:
    """Their join brings the job forward. It also looks by itself, as the bot can miss a join."""
    now, due = state.context.clock.now(), state.due
    detail = "The member has left. It follows when they return."
    later = now + min(max(_SOONEST_LOOK, (now - due.job.created_at) / 10), _LATEST_LOOK)
    if due.job.target == AFTER_ABSENCE:
        return Outcome(detail=detail, again_at=later)
    # A new job, since the case's cards and its answer wait for this one to end.
    waiting = new_job(UNMUTE, due.case, target=AFTER_ABSENCE, due_at=later)
    return Outcome("skipped", detail, (waiting,))
