"""Moderators' feedback on an account."""

from datetime import datetime

from modbot.gate.passage import admit
from modbot.policy.risk import MALICIOUS
from modbot.store.store import Records
from modbot.values.cases import Remark
from modbot.values.decisions import Order
from modbot.verification.feedback import Feedback

_FEEDBACK_TYPES = {None: "0", 0: "1", MALICIOUS: "2"}


async def pin(
    records: Records, community: str, member: str, level: int | None, now: datetime
) -> None:
    """Fix the account's risk at 0 (a false positive) or 4 (a miss), or with None withdraw that."""
    before = (await records.members.standing(community, member, now)).pin
    await records.members.set(community, member, pin=level)
    number = await records.verifications.last_asked(community, member)
    if level != before and number and (case := await records.cases.get(number)):
        job = Feedback.job(case, Order("feedback"), target=_FEEDBACK_TYPES[level])
        await records.jobs.add(case, [job], now)


async def let_in(records: Records, community: str, member: str, by: Remark, now: datetime) -> None:
    challenge = await records.challenges.of(community, member)
    if challenge and challenge.state != "passed":
        [case] = (await records.cases.numbered([challenge.case_id])).values()
        await records.cases.set_status(case.id, "dismissed", by)
        await admit(records, challenge, case, now)
