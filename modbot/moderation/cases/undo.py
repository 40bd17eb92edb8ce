"""Voids a case: its strikes, its due actions, and every sanction that rested on it."""

from dataclasses import replace
from datetime import datetime

from modbot.moderation.gate.transitions import admit
from modbot.store.store import Transaction
from modbot.values.cases import Case, CaseStatus, Job, Remark
from modbot.values.decisions import Order
from modbot.values.job_kinds import LIFTED_BY, REFRESH_CARDS, SEND_ANSWER, Stage
from modbot.values.new_job import new_job
from modbot.values.sanctions import FOREVER


async def void(
    tx: Transaction, case: Case, status: CaseStatus, by: Remark, now: datetime
) -> list[Order]:
    """Undo a case, and return the sanctions that this cuts short."""
    await tx.cases.set_status(case, status, by)
    await tx.appeals.decide(case.id, "accepted", by, now)
    challenge = await tx.challenges.of_case(case.id)
    await tx.jobs.cancel(j.id for j in case.jobs if not j.kind.lifts)
    if challenge and challenge.state != "passed":
        await admit(tx, challenge, case, now)
    ending = [(case, job, now) for job in _sanctions(case)]
    if case.strikes:
        ending += await _steps_no_longer_reached(tx, case)
    lifted = [job.order for its, job, end in ending if await _cut_short(tx, its, job, end, now)]
    then = [new_job(REFRESH_CARDS, case)]
    if case.touched_member and case.member_kind == "user":
        then.append(new_job(SEND_ANSWER, case))
    await tx.jobs.add(case, then, now)
    return lifted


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
    findings = case.evidence.findings if case.evidence else ()
    own = [
        order
        for each in findings
        if not each.shadow
        for order in each.orders
        if order.name == job.order.name
    ]
    ends = [job.created_at + order.length if order.length else FOREVER for order in own]
    return max(ends, default=job.created_at)


async def _cut_short(tx: Transaction, case: Case, job: Job, end: datetime, now: datetime) -> bool:
    if end <= now:
        await tx.jobs.cancel([job.id])
    if not await tx.holds.shorten(job.id, max(end, now)):
        return False
    lift = LIFTED_BY[job.order.name]
    # In the first stage, so that the member hears of it only once it is done.
    jobs = [replace(new_job(lift, case), stage=Stage.ACT)]
    await tx.jobs.add(case, [*jobs, new_job(lift, case, due_at=end)] if end > now else jobs, now)
    return True
