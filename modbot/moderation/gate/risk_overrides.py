"""Moderators' feedback on an account."""

from datetime import datetime

from modbot.moderation.gate.tianyu_feedback import SendTianyuFeedback
from modbot.moderation.gate.transitions import admit
from modbot.policy.risk import MALICIOUS
from modbot.store.store import Transaction
from modbot.values.cases import Remark
from modbot.values.decisions import Order

_FEEDBACK_TYPES = {None: "0", 0: "1", MALICIOUS: "2"}


async def pin(
    tx: Transaction, community: str, member: str, level: int | None, now: datetime
) -> None:
    """Fix the account's risk at 0 (a false positive) or 4 (a miss), or with None withdraw that."""
    before = (await tx.members.standing(community, member, now)).pin
    await tx.members.set(community, member, pin=level)
    number = await tx.verifications.last_asked(community, member)
    if level != before and number and (case := await tx.cases.get(number)):
        job = SendTianyuFeedback.job(case, Order("feedback"), target=_FEEDBACK_TYPES[level])
        await tx.jobs.add(case, [job], now)


async def let_in(tx: Transaction, community: str, member: str, by: Remark, now: datetime) -> None:
    challenge = await tx.challenges.of(community, member)
    if challenge and challenge.state != "passed":
        [case] = (await tx.cases.numbered([challenge.case_id])).values()
        await tx.cases.set_status(case, "dismissed", by)
        await admit(tx, challenge, case, now)
