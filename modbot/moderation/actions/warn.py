"""The `warn` action, and the other ways in which a member hears of their case."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import get_args

from modbot.errors import Gone, Refused, Unavailable
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.private_messages import LONGEST_WAIT, briefly, why_no_notice
from modbot.moderation.actions.tidy import tidy_notice
from modbot.moderation.cards.notices import private_notice, warning, without_appeal
from modbot.plugins.optional_methods import can_impose, has_moderators
from modbot.plugins.settings import Settings
from modbot.policy.decide import severity
from modbot.values.cards import Card
from modbot.values.cases import Case
from modbot.values.decisions import Order
from modbot.values.job_kinds import RETRACT_NOTICE, SEND_NOTICE, WARN
from modbot.values.new_job import NewJob, new_job
from modbot.values.sanctions import Sanction

_MOST_MEMBERS = 10  # Their lines fit in one message on every platform.
_TRIES_BEFORE_GOING_AHEAD = 2


class Warn(Action[Settings]):
    """Tell the member the rule and their strikes, in the room where they wrote."""

    most_at_once = 30
    shares_a_post = True

    def choose_batch(self, waiting: Sequence[DueJob]) -> Sequence[DueJob]:
        members = list(dict.fromkeys(due.case.member for due in waiting))[:_MOST_MEMBERS]
        return [due for due in waiting if due.case.member in members]

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        first = batch[0]
        if not first.case.room:
            await _tell_in_private(batch, context)
            return Outcome("skipped", "It is told in private.")
        adapter = context.adapter
        words = context.communities.words(first.case)
        cases = [due.case for due in batch]
        card = warning(cases, words, first.key, partial(_next_step, context))
        card = card if has_moderators(adapter) else without_appeal(card, words)
        try:
            message = await adapter.post(first.case.room, card)
        except Gone:
            await _tell_in_private(batch, context)
            return Outcome("skipped", "The room is gone, so it is told in private.")
        except Refused:
            await _tell_in_private(batch, context)
            raise
        await tidy_notice("warning", first.case.room, cases, context, message)
        return Outcome(pause=adapter.post_interval)


class SendNotice(Action[Settings]):
    """Tell the member in private: of a mute, or of a warning that the room refused."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        if due.case.is_void:
            return Outcome("cancelled")
        return await _notify(due, due.case.sanction, context)


class RetractNotice(Action[Settings]):
    """Take back the notice of a kick or a ban that did not happen. The target is that job's id."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case = due.case
        happened = any(str(job.id) == due.job.target and job.status == "done" for job in case.jobs)
        if happened or not (due.job.target or case.did(SEND_NOTICE)):
            return Outcome("skipped")
        line = context.communities.words(case).line("notice.withdrawn", case=case.id)
        try:
            async with briefly():
                await context.adapter.tell(case.member, Card(lines=(line,), key=due.key))
        except Refused as refusal:
            return Outcome("failed", str(refusal))
        return Outcome()


async def _notify(due: DueJob, sanction: Order | None, context: JobContext) -> Outcome:
    """Send the private notice. If the member cannot be reached, say it in the room."""
    case, adapter = due.case, context.adapter
    if why := await why_no_notice(due, context):
        stays = due.job.kind is SEND_NOTICE
        return Outcome("skipped", why, _in_room(case) if stays else ())
    words = context.communities.words(case)
    try:
        card = private_notice(
            case, sanction, words, f"{due.key}n", adapter.install_url, partial(_next_step, context)
        )
        card = card if has_moderators(adapter) else without_appeal(card, words)
        async with briefly() if due.job.kind.imposes else contextlib.nullcontext():
            await adapter.tell(case.member, card)
    except Refused as refusal:
        return _undelivered(case, refusal)
    return Outcome()


async def announce(due: DueJob, context: JobContext) -> tuple[NewJob, ...]:
    """Send the notice before a kick or a ban, after which Discord would not deliver it.

    Returns the jobs to queue once the sanction has happened.
    """
    case = due.case
    # An earlier notice was about something milder, such as a mute before the case became a ban.
    if any(job.status == "done" and job.id > due.job.id for job in case.jobs_of(SEND_NOTICE)):
        return ()
    # It waits until the sanction has happened, failed or been cancelled.
    retraction = [new_job(RETRACT_NOTICE, case, target=str(due.job.id))]
    if any(job.target == str(due.job.id) for job in case.jobs_of(RETRACT_NOTICE)):
        retraction = []
    try:
        outcome = await _notify(due, due.job.order, context)
    except Unavailable as error:
        await _queue(case, retraction, context)  # It may have arrived all the same.
        waited = (context.clock.now() - due.job.created_at).total_seconds()
        in_time = waited + (error.retry_after or 0) < LONGEST_WAIT
        if in_time and due.job.attempts < _TRIES_BEFORE_GOING_AHEAD:
            raise
        outcome = _undelivered(case, error)
    notice = replace(new_job(SEND_NOTICE, case), status=outcome.status, detail=outcome.detail)
    await _queue(case, [notice, *retraction] if outcome.status == "done" else [notice], context)
    return outcome.then


def _next_step(context: JobContext, case: Case) -> Order | None:
    """The ladder's next sanction that the adapter can impose."""
    ladder = context.communities.scope(case.community, case.scopes).policy.ladder
    possible = [name for name in get_args(Sanction) if can_impose(context.adapter, name)]
    # One that has just failed, as for a missing right, would be an empty threat.
    failed = {job.order.name for job in case.jobs if job.status == "failed"}
    possible = [name for name in possible if name not in failed]
    held = case.total_strikes
    # Past the ladder's end, each strike repeats the last step.
    for count in [step.at for step in ladder.steps if step.at > held] or [held + 1]:
        if orders := [x for x in ladder.climb(count - 1, count) if x.name in possible]:
            return replace(max(orders, key=severity), step=count)
    return None


def _undelivered(case: Case, cause: Exception) -> Outcome:
    return Outcome("failed", f"The notice was not delivered. {cause}", _in_room(case))


def _in_room(case: Case) -> tuple[NewJob, ...]:
    return () if case.has(WARN) else (new_job(WARN, case),)


async def _tell_in_private(batch: Sequence[DueJob], context: JobContext) -> None:
    for due in {due.case.member: due for due in batch}.values():
        if not due.case.has(SEND_NOTICE):
            await _queue(due.case, [new_job(SEND_NOTICE, due.case)], context)


async def _queue(case: Case, jobs: Sequence[NewJob], context: JobContext) -> None:
    now = context.clock.now()
    await context.store.write(lambda tx: tx.jobs.add(case, jobs, now))
