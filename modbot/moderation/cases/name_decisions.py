"""What a moderator's decision does in a case about a name or an account."""

from datetime import datetime

from modbot.moderation.gate.release import release
from modbot.store.store import Transaction
from modbot.values.cases import INLINE_BOT_NAME, MEMBER_NAME, Case
from modbot.values.decisions import Order
from modbot.values.job_kinds import APPROVE_REQUEST, BAN, DECLINE_REQUEST, DELETE, KICK
from modbot.values.new_job import new_job


async def confirm_name(tx: Transaction, case: Case, now: datetime) -> list[Order]:
    """Return the order that removes the member. No hold is left to meet them under a new name."""
    if case.subject == INLINE_BOT_NAME:
        return [] if case.did(DELETE) else [Order(DELETE.name)]
    is_request = await _is_unanswered_request(tx, case, now)
    challenge = await tx.challenges.of_case(case.id)
    if challenge and challenge.state != "passed":
        is_request = challenge.occasion == "request"
        await release(tx, challenge, now)
    if case.member_kind != "user" or case.has(BAN):
        return []
    return [Order((DECLINE_REQUEST if is_request else KICK).name)]


async def accept_name(tx: Transaction, case: Case, now: datetime) -> None:
    """Let the name add nothing to their risk. It says nothing of the member, or of any message."""
    if case.subject != MEMBER_NAME or case.evidence is None:
        return
    await tx.members.accept_name(case.community, case.member, case.evidence.member.name)
    # They passed the gate earlier, and their request has waited for this decision.
    if case.has(APPROVE_REQUEST) and await _is_unanswered_request(tx, case, now):
        await tx.jobs.add(case, [new_job(APPROVE_REQUEST, case)], now)


async def _is_unanswered_request(tx: Transaction, case: Case, now: datetime) -> bool:
    asked_at = case.evidence.asked_to_join_at if case.evidence else None
    joined_at = (await tx.members.standing(case.community, case.member, now)).joined_at
    return asked_at is not None and (joined_at is None or joined_at < asked_at)
