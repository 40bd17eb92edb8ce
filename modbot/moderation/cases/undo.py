"""Voids a case: its strikes, its due actions, and every sanction that rested on it."""

from dataclasses import replace
from datetime import datetime

from modbot.moderation.actions.appeals import SendAnswer
from modbot.moderation.actions.escalate import RefreshCards
from modbot.moderation.actions.lift import LIFTS
from modbot.moderation.gate.transitions import admit
from modbot.store.store import Transaction
from modbot.values.cases import Case, CaseStatus, Job, Remark
from modbot.values.decisions import Order
from modbot.values.job_kinds import Stage
from modbot.values.sanctions import FOREVER, SANCTIONS


async def void(
    tx: Transaction, case: Case, status: CaseStatus, by: Remark, now: datetime
) -> list[Order]:
    """Returns the sanctions that it cuts short."""
    await tx.cases.set_status(case, status, by)
    await tx.appeals.decide(case.id, "accepted", by, now)
    challenge = await tx.challenges.of_case(case.id)
    await tx.jobs.cancel(j.id for j in case.jobs if j.order.name not in ("unmute", "unban"))
    if challenge and challenge.state != "passed":
        await admit(tx, challenge, case, now)
    ending = [(case, job, now) for job in _sanctions(case)]
    if case.strikes:
        ending += await _steps_out_of_reach(tx, case)
    lifted = [job.order for its, job, end in ending if await _cut_short(tx, its, job, end, now)]
    then = [RefreshCards.job(case, Order("refresh"))]
    if case.touched_member and case.member_kind == "user":
        then.append(SendAnswer.job(case, Order("answer")))
    await tx.jobs.add(case, then, now)
    return lifted


async def _steps_out_of_reach(tx: Transaction, voided: Case) -> list[tuple[Case, Job, datetime]]:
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
    return [job for job in case.jobs if job.order.name in SANCTIONS]


def _end_without_ladder(case: Case, job: Job) -> datetime:
    """A step may have swallowed a shorter sanction that the case's own rule asked for."""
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
    lift = LIFTS[job.order.name]
    # In the first stage, so that the member hears of it only once it is done.
    jobs = [replace(lift.at(case, now), stage=Stage.ACT)]
    await tx.jobs.add(case, [*jobs, lift.at(case, end)] if end > now else jobs, now)
    return True
