"""Shortens the mute or ban that a case holds."""

from dataclasses import replace
from datetime import datetime

from modbot.store.store import Transaction
from modbot.values.cases import Case, Job
from modbot.values.job_kinds import LIFTED_BY, Stage
from modbot.values.new_job import new_job


async def cut_short(tx: Transaction, case: Case, job: Job, end: datetime, now: datetime) -> bool:
    """Have the job's sanction end at `end`. False if it holds nothing that lasts longer."""
    if end <= now:
        await tx.jobs.cancel([job.id])
    if not await tx.holds.shorten(job.id, max(end, now)):
        return False
    lift = LIFTED_BY[job.order.name]
    # In the first stage, so that the member hears of it only once it is done.
    jobs = [replace(new_job(lift, case), stage=Stage.ACT)]
    await tx.jobs.add(case, [*jobs, new_job(lift, case, due_at=end)] if end > now else jobs, now)
    return True
