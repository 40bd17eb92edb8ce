"""A moderator's word on an account, which overrules its measured risk."""

from dataclasses import replace
from datetime import datetime

from modbot.moderation.gate.transitions import admit, case_of, unpassed_challenge
from modbot.policy.risk import MALICIOUS
from modbot.store.challenges import Challenge
from modbot.store.store import Transaction
from modbot.values.cases import Case, Remark
from modbot.values.decisions import Order
from modbot.values.job_kinds import DEADLINE, DECLINE_REQUEST, KICK, TIANYU_FEEDBACK
from modbot.values.new_job import new_job

_TIANYU_FEEDBACK_TYPES = {None: "0", 0: "1", MALICIOUS: "2"}


async def pin_risk(
    tx: Transaction, community: str, member: str, level: int | None, now: datetime
) -> None:
    """Fix the account's risk at 0 (a false positive) or 4 (a miss), or with None withdraw that."""
    before = (await tx.members.standing(community, member, now)).pin
    await tx.members.set(community, member, pin=level)
    number = await tx.verifications.last_asked(community, member)
    if level != before and number and (case := await tx.cases.get(number)):
        await tx.jobs.cancel(earlier.id for earlier in case.jobs_of(TIANYU_FEEDBACK))
        job = new_job(TIANYU_FEEDBACK, case, target=_TIANYU_FEEDBACK_TYPES[level])
        await tx.jobs.add(case, [job], now)


async def let_in(tx: Transaction, community: str, member: str, by: Remark, now: datetime) -> None:
    """Release the member, if they are held."""
    if challenge := await unpassed_challenge(tx, community, member):
        case = await case_of(tx, challenge)
        await tx.cases.set_status(case, "dismissed", by)
        await admit(tx, challenge, case, now)


async def distrust_held_member(
    tx: Transaction, challenge: Challenge, case: Case, now: datetime
) -> Order:
    """Fail their challenge and pin their risk. Returns the order that turns them away."""
    await tx.challenges.save(replace(challenge, state="failed"))
    await pin_risk(tx, case.community, case.member, MALICIOUS, now)
    await tx.jobs.cancel(job.id for job in case.jobs_of(DEADLINE))
    return Order((DECLINE_REQUEST if challenge.occasion == "request" else KICK).name)
