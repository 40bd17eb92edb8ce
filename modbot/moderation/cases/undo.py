"""Voids a case: its strikes, its due actions, and every sanction that rested on it."""

from datetime import datetime

from modbot.moderation.cases.feedback import record_false_positive
from modbot.moderation.cases.holds import cut_short
from modbot.moderation.cases.provisional import clear_member
from modbot.moderation.gate.release import release
from modbot.moderation.gate.transitions import GATE, admit, case_of, unpassed_challenge
from modbot.policy.rules import Policy
from modbot.store.store import Transaction
from modbot.values.cases import Case, CaseStatus, Job, Remark
from modbot.values.decisions import Order
from modbot.values.job_kinds import CHALLENGE, MUTE, REFRESH_CARDS, SEND_ANSWER
from modbot.values.new_job import new_job
from modbot.values.sanctions import FOREVER


async def overturn(
    tx: Transaction, case: Case, status: CaseStatus, by: Remark, policy: Policy, now: datetime
) -> list[Order]:
    """Undo a case that was wrong, and learn from it. Returns the sanctions that this cuts short."""
    lifted = await _void(tx, case, status, by, now)
    await record_false_positive(tx, case, now)
    if case.provisional:
        await clear_member(tx, case, policy, now)
    if case.is_waiting:  # Its own mute ends with any decision, so ending it takes no right.
        lifted = [order for order in lifted if order.step or order.kind is not MUTE]
    await _tell(tx, case, now)
    return lifted


async def pardon(tx: Transaction, case: Case, by: Remark, now: datetime) -> list[Order]:
    """Undo a case without saying that it was wrong. Returns the sanctions that this cuts short."""
    lifted = await _void(tx, case, "pardoned", by, now)
    await _tell(tx, case, now)
    return lifted


async def _void(
    tx: Transaction, case: Case, status: CaseStatus, by: Remark, now: datetime
) -> list[Order]:
    await tx.cases.set_status(case, status, by)
    await tx.appeals.decide(case.id, "accepted", by, now)
    challenge = await tx.challenges.of_case(case.id)
    await tx.jobs.cancel(j.id for j in case.jobs if not j.kind.lifts)
    if challenge and challenge.state != "passed":
        await admit(tx, challenge, case, now)
    if case.has(CHALLENGE):
        await _end_demanded_hold(tx, case, by, now)
    ending = [(case, job, now) for job in _sanctions(case)]
    if case.strikes:
        ending += await _steps_no_longer_reached(tx, case)
    return [job.order for its, job, end in ending if await cut_short(tx, its, job, end, now)]


async def _end_demanded_hold(tx: Transaction, voided: Case, by: Remark, now: datetime) -> None:
    """Free a member whom a rule's `challenge` holds, unless a case that stands demands it too."""
    challenge = await unpassed_challenge(tx, voided.community, voided.member)
    if challenge is None or challenge.occasion != "demand":
        return
    history = await tx.cases.of_member(voided.community, voided.member, limit=1000)
    first = max((case.id for case in history if case.did(CHALLENGE)), default=0)
    demands = [x for x in history if x.id >= first and x.has(CHALLENGE) and x.status != "shadow"]
    held = await case_of(tx, challenge)
    # A hold that has joined a case about their name is decided with that.
    if held.rule == GATE and all(case.is_void for case in demands):
        await tx.cases.set_status(held, "pardoned", by)
        await release(tx, challenge, now)


async def _tell(tx: Transaction, case: Case, now: datetime) -> None:
    then = [new_job(REFRESH_CARDS, case)]
    if case.touched_member and case.member_kind == "user":
        then.append(new_job(SEND_ANSWER, case))
    await tx.jobs.add(case, then, now)


async def _steps_no_longer_reached(
    tx: Transaction, voided: Case
) -> list[tuple[Case, Job, datetime]]:
    """The ladder's sanctions that needed the voided strikes, each with when it should now end."""
    history = await tx.cases.of_member(voided.community, voided.member, limit=1000)
    strikes = {case.id: case.strikes for case in history}
    return [
        (case, job, _end_without_ladder(case, job))
        for case in history
        if voided.id in case.counted and not case.is_void
        for job in _sanctions(case)
        if job.order.step > case.strikes + sum(strikes.get(number, 0) for number in case.counted)
    ]


def _sanctions(case: Case) -> list[Job]:
    return [job for job in case.jobs if job.kind.imposes]


def _end_without_ladder(case: Case, job: Job) -> datetime:
    """When the sanction would end on the case's own rule alone, which a longer step replaced."""
    own = [
        order
        for each in case.findings
        if not each.shadow
        for order in each.orders
        if order.name == job.order.name
    ]
    ends = [job.created_at + order.length if order.length else FOREVER for order in own]
    return max(ends, default=job.created_at)
