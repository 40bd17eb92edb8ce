"""Writes a moderator's word that a member is a spammer."""

from modbot.moderation.cases.case_input import CaseInput
from modbot.moderation.cases.confirmation import confirm_case
from modbot.moderation.cases.feedback import record_miss
from modbot.moderation.cases.manual import record_flag
from modbot.moderation.cases.orders import queue_orders
from modbot.moderation.cases.reread import reread
from modbot.store.store import Transaction
from modbot.values.cases import Case, Remark
from modbot.values.decisions import Order
from modbot.values.job_kinds import BAN, KICK, PURGE, REFRESH_CARDS, WARN


async def record_spam(
    tx: Transaction, given: CaseInput, by: Remark, case: Case | None, *, bans: bool = True
) -> Case:
    """Flag a message, ban its author and purge, all in one case, so that one appeal lifts the ban.

    `case` is the message's, if it has one. Without `bans` it is only flagged.
    """
    # A case has one appeal, and the ban must have its own.
    if case and bans and case.appeal:
        if case.status == "open":
            await confirm_case(tx, case, given.policy, by, given.now, punish=False)
        case = None
    case, _ = await record_flag(tx, given, by, case, punish=False)
    if case.message:
        await record_miss(tx, case, given)
    case = await reread(tx, case)
    if bans:
        await tx.jobs.cancel(job.id for job in case.jobs_of(KICK, WARN))
        orders = [Order(kind.name) for kind in (BAN, PURGE, REFRESH_CARDS)]
        waiting = [job.order for job in case.jobs if job.status == "due"]
        await queue_orders(tx, case, [x for x in orders if x not in waiting], given.now)
    return case
