"""Shortens the mutes and bans that cases hold."""

from dataclasses import replace
from datetime import datetime

from modbot.moderation.gate.risk_overrides import let_in
from modbot.store.store import Transaction
from modbot.values.cases import Case, Job, Remark
from modbot.values.job_kinds import KICK, LIFTED_BY, Stage
from modbot.values.new_job import new_job
from modbot.values.sanctions import FOREVER, Sanction


async def cut_short(tx: Transaction, case: Case, job: Job, end: datetime, now: datetime) -> bool:
    """Have the job's sanction end at `end`. False if it holds nothing that lasts longer."""
    planned = job.created_at + job.order.length if job.order.length else FOREVER
    if end < planned and await tx.jobs.is_due(job.id):
        await tx.jobs.cancel([job.id])
        if end > now:  # It has not got through yet, so the shorter one takes its place.
            shorter = replace(job.order, length=end - job.created_at)
            await tx.jobs.add(case, [new_job(shorter, case)], job.created_at)
    if not await tx.holds.shorten(job.id, max(end, now)):
        return False
    lift = LIFTED_BY[job.order.name]
    # In the first stage, so that the member hears of it only once it is done.
    jobs = [replace(new_job(lift, case), stage=Stage.ACT)]
    await tx.jobs.add(case, [*jobs, new_job(lift, case, due_at=end)] if end > now else jobs, now)
    return True


async def end_earlier(
    tx: Transaction, case: Case, sanction: Sanction, by: Remark, now: datetime
) -> None:
    """For /unmute and /unban: end all that was ordered before, so that no retry brings it back."""
    community, member = case.community, case.member
    challenge = await tx.challenges.of(community, member)
    if sanction == "mute" and challenge and challenge.occasion != "request":
        await let_in(tx, community, member, by, now)
    waiting = [x.id for x in await tx.jobs.due_for(community, member) if is_ended_by(x, sanction)]
    await tx.jobs.cancel(waiting, f"Case {case.id} has ended it.")
    for hold in await tx.holds.against(community, member):
        if hold.kind == sanction:
            await tx.holds.shorten(hold.job_id, now)


def is_ended_by(job: Job, lifted: Sanction) -> bool:
    """Whoever is unbanned is meant to be in the community, so a kick must not follow either."""
    return job.kind.imposes == lifted or (job.kind is KICK and lifted == "ban")
