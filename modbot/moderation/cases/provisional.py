"""What a moderator's decision does to a removal that was only provisional."""

from datetime import datetime, timedelta

from modbot.moderation.cases.holds import cut_short
from modbot.policy.rules import Policy
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.job_kinds import DELETE, MUTE, RESTORE_TEXT
from modbot.values.new_job import new_job

_DAY = timedelta(days=1)
_RESTORED_WITHIN = _DAY
"""Later, the conversation has moved on, and the text goes back to its author in private."""


async def clear_member(tx: Transaction, case: Case, policy: Policy, now: datetime) -> None:
    """The removal was wrong: make them a regular, free them, and put the text back."""
    await tx.members.set(case.community, case.member, is_regular=True)
    others = [x for x in await tx.cases.of_member(case.community, case.member) if x.id != case.id]
    for other in others:
        if other.is_waiting:
            await end_waiting_mute(tx, other, policy, now)
    is_back = any(other.digest == case.digest and other.has(RESTORE_TEXT) for other in others)
    if case.has(DELETE) and now - case.created_at < _RESTORED_WITHIN and not is_back:
        await tx.jobs.add(case, [new_job(RESTORE_TEXT, case)], now)


async def is_paid_for(tx: Transaction, case: Case) -> bool:
    """Whether a removal of the same day has its strike. Appealing each must not cost more."""
    return any(
        other.provisional and other.strikes and abs(other.created_at - case.created_at) < _DAY
        for other in await tx.cases.of_member(case.community, case.member)
    )


async def end_waiting_mute(tx: Transaction, case: Case, policy: Policy, now: datetime) -> None:
    """End the mute that waited for a decision, leaving what the case's other grounds earned."""
    earned = [
        *(order for x in case.findings if not (x.provisional or x.shadow) for order in x.orders),
        *policy.ladder.climb(case.total_strikes - case.strikes, case.total_strikes),
    ]
    lengths = [order.length for order in earned if order.kind is MUTE and order.length]
    for job in case.jobs_of(MUTE):
        await cut_short(tx, case, job, job.created_at + max(lengths, default=timedelta()), now)
