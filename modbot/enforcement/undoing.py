"""Voids a case: its strikes, its due actions, and every sanction that rested on it."""

from dataclasses import replace
from datetime import datetime

from modbot.actions.appeals import Answer
from modbot.actions.escalate import Refresh
from modbot.actions.lift import LIFTS
from modbot.store.jobs import Stage
from modbot.store.store import Records
from modbot.values.cases import Case, CaseStatus, Job, Remark
from modbot.values.decisions import Order
from modbot.values.sanctions import FOREVER, SANCTIONS


async def void(records: Records, case: Case, status: CaseStatus, by: Remark, now: datetime) -> None:
    await records.cases.set_status(case.id, status, by)
    await records.appeals.decide(case.id, "accepted", by, now)
    await records.jobs.cancel(job.id for job in case.jobs)
    for job in _sanctions(case):
        await _cut_short(records, case, job, now, now)
    if case.strikes:
        await _recount(records, case, now)
    then = [Refresh.job(case, Order("refresh"))]
    if case.touched_member and case.member_kind == "user":
        then.append(Answer.job(case, Order("answer")))
    await records.jobs.add(case, then, now)


async def _recount(records: Records, voided: Case, now: datetime) -> None:
    """End each ladder step that the member would not have reached without the voided strikes."""
    history = await records.cases.of_member(voided.community, voided.member, limit=1000)
    strikes = {case.id: case.strikes for case in history}
    for case in history:
        if voided.id in case.counted and not case.is_void:
            total = case.strikes + sum(strikes.get(number, 0) for number in case.counted)
            for job in _sanctions(case):
                if job.order.step > total:
                    await _cut_short(records, case, job, _end_without_ladder(case, job), now)


def _sanctions(case: Case) -> list[Job]:
    return [job for job in case.jobs if job.order.name in SANCTIONS]


def _end_without_ladder(case: Case, job: Job) -> datetime:
    """A step may have swallowed a shorter sanction that the case's own rule asked for."""
    findings = case.evidence.findings if case.evidence else ()
    own = [order for each in findings for order in each.orders if order.name == job.order.name]
    ends = [job.created_at + order.length if order.length else FOREVER for order in own]
    return max(ends, default=job.created_at)


async def _cut_short(records: Records, case: Case, job: Job, end: datetime, now: datetime) -> None:
    if end <= now:
        await records.jobs.cancel([job.id])
    if await records.holds.shorten(job.id, end):
        lift = LIFTS[job.order.name]
        # In the first stage, so that the member hears of it only once it is done.
        jobs = [replace(lift.at(case, now), stage=Stage.ACT)]
        await records.jobs.add(case, [*jobs, lift.at(case, end)] if end > now else jobs, now)
