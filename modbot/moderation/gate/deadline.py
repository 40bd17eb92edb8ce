"""What happens to a held member whose time has run out."""

from collections.abc import Sequence
from dataclasses import replace

from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.actions.escalate import NO_REVIEW_ROOM, post_once
from modbot.moderation.actions.sanction_state import SanctionState
from modbot.moderation.gate.cards import overdue_card
from modbot.moderation.gate.release import is_gate_off, release
from modbot.plugins.optional_methods import can_impose
from modbot.plugins.settings import Settings
from modbot.store.store import Transaction
from modbot.values.cases import CaseStatus
from modbot.values.job_kinds import (
    DECLINE_REQUEST,
    ESCALATE,
    GATE_MUTE,
    KICK,
    PROMPT,
    REPORT_OVERDUE,
)
from modbot.values.new_job import NewJob, new_job


class Deadline(Action[Settings]):
    """Deal with a member who has not passed in time. Their challenge stays open."""

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        [due] = batch
        case = due.case
        challenge = await context.store.read(lambda tx: tx.challenges.of_case(case.id))
        scope = context.communities.scope(case.community)
        if challenge is None or challenge.state == "passed" or scope.policy.shadow:
            return Outcome("skipped")
        is_off = is_gate_off(context.communities, case.community, context.clock.now())
        if is_off and await context.store.read(lambda tx: tx.challenges.is_by_gate(case.id)):
            return await _release(due, context)
        is_request = challenge.occasion == "request"
        has_joined = False
        if not is_request:
            state = await SanctionState.read(due, context, "mute")
            if state.under_ban or not (state.in_force.present or state.in_force.may_comment):
                return Outcome("skipped", "The member is no longer there.")
            # A kick would do nothing to somebody who only comments.
            has_joined = challenge.occasion == "join" and state.in_force.present
            mutes = {job.status for job in case.jobs_of(GATE_MUTE)}
            was_muted = "done" in mutes and "due" not in mutes
            if was_muted and not challenge.withholds and state.ended_by_hand:
                await state.drop(state.holds)  # Or the next unban would put the mute back.
                return await _let_in_by_hand(due, context)
        # Somebody who was a member already, or could not be asked, is for the moderators.
        prompts = {job.status for job in case.jobs_of(PROMPT)}
        was_never_asked = bool(prompts) and prompts <= {"failed", "due"}
        is_fair = (is_request or has_joined) and not was_never_asked
        kicks = (is_fair and scope.challenge.at_deadline == "kick") or case.status == "confirmed"
        kicks &= is_request or can_impose(context.adapter, "kick")
        return await (_turn_away(due, context, is_request) if kicks else _escalate(due, context))


async def _while_held(due: DueJob, context: JobContext, status: CaseStatus, job: NewJob) -> None:
    """Change the case, unless the member has passed in the meantime."""
    now = context.clock.now()

    async def change(tx: Transaction) -> None:
        if not await tx.jobs.is_due(due.job.id):
            return
        if due.case.status == "held":
            await tx.cases.set_status(due.case, status, None)
        await tx.jobs.finish([due.job.id], "done", "")
        await tx.jobs.add(due.case, [job], now)

    await context.store.write(change)


async def _turn_away(due: DueJob, context: JobContext, is_request: bool) -> Outcome:
    job = new_job(DECLINE_REQUEST, due.case) if is_request else new_job(KICK, due.case)
    await _while_held(due, context, "actioned", job)
    return Outcome()


async def _escalate(due: DueJob, context: JobContext) -> Outcome:
    case = due.case
    if case.status != "held":
        return Outcome("skipped", "The moderators have been told.")
    now = context.clock.now()
    standing = await context.store.read(
        lambda tx: tx.members.standing(case.community, case.member, now)
    )
    job = new_job(REPORT_OVERDUE, case) if standing.joined_in_surge else new_job(ESCALATE, case)
    await _while_held(due, context, "open", job)
    return Outcome()


async def _release(due: DueJob, context: JobContext) -> Outcome:
    async def change(tx: Transaction) -> None:
        challenge = await tx.challenges.of_case(due.case.id)
        if challenge and challenge.state != "passed":
            await release(tx, challenge, context.clock.now())

    await context.store.write(change)
    return Outcome("skipped", "The gate is off.")


async def _let_in_by_hand(due: DueJob, context: JobContext) -> Outcome:
    now = context.clock.now()

    async def change(tx: Transaction) -> None:
        if challenge := await tx.challenges.of_case(due.case.id):
            await tx.challenges.save(replace(challenge, state="passed"))
            await tx.cases.set_status(due.case, "passed", None)
            await tx.members.set(challenge.community, challenge.member, verified_at=now)

    await context.store.write(change)
    return Outcome("skipped", "A moderator has let them in.")


class ReportOverdue(Action[Settings]):
    """Post one card for all who came in a surge and did not pass."""

    most_at_once = 200

    async def perform(self, batch: Sequence[DueJob], context: JobContext) -> Outcome:
        case, communities = batch[0].case, context.communities
        if (room := communities.review_room(case.community)) is None:
            return NO_REVIEW_ROOM
        card = overdue_card(communities.name(case.community), communities.words(case), batch[0].key)
        quiet = communities.scope(case.community).challenge.lockdown
        return await post_once(case.community, "overdue", quiet, room, card, context)
