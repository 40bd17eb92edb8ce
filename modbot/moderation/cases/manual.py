"""Writes the cases that people start: by a command, a report or a flag."""

from collections.abc import Sequence
from dataclasses import replace

from modbot.judging.feedback.verdicts import flagged
from modbot.moderation.cases.case_input import CaseInput
from modbot.moderation.cases.confirmation import confirm_case
from modbot.moderation.cases.feedback import REPORT
from modbot.moderation.cases.holds import end_earlier
from modbot.moderation.cases.orders import asks_for, queue_orders
from modbot.moderation.cases.reread import reread
from modbot.moderation.cases.shared_cards import leave_shared_card
from modbot.policy.decide import decide_by_hand
from modbot.store.cases import CaseContent, subject_of
from modbot.store.store import Transaction
from modbot.values.cases import Case, CaseStatus, Remark
from modbot.values.decisions import Finding, Order
from modbot.values.job_kinds import DELETE, ESCALATE, REFRESH_CARDS
from modbot.values.verdicts import Verdict

_MOST_VERSIONS = 3


async def record_command(
    tx: Transaction, given: CaseInput, finding: Finding, by: Remark, subject: str
) -> tuple[Case, Sequence[Order]]:
    """Make a case of a moderator's command, once. Returns it, with what it ordered."""
    if case := await tx.cases.about(subject):
        return case, ()
    content = await content_by_hand(tx, given, finding)
    decision = content.decision
    case = await tx.cases.add(
        given.community, given.message, content, given.now, made_by=by, subject=subject
    )
    for sanction in filter(None, (order.kind.lifts for order in decision.orders)):
        await end_earlier(tx, case, sanction, by, given.now)
    album = [replace(given.message, id=x) for x in await tx.albums.parts(subject_of(given.message))]
    await queue_orders(tx, case, decision.orders, given.now, also_delete=album)
    return case, decision.orders


async def record_report(tx: Transaction, given: CaseInput, account: str, why: str) -> Case:
    """Put a message before the moderators, on one card however many report it."""
    case = await tx.cases.about(subject_of(given.message))
    if case and _is_settled(case, tx.cases.has_text(case, given.evidence)):
        return case
    # A case that the bot has closed is not reopened: dismissing the report must not undo it.
    if case is None or case.status != "open":
        order = Order(ESCALATE.name)
        verdict = Verdict.review("Reported", score=50, reason=why)
        verdict = replace(verdict, source=REPORT, source_kind="library")
        case = await _open_case(tx, given, Finding(verdict, REPORT, (order,)))
    else:
        needs_card = await leave_shared_card(tx, case, given.now)
        order = Order((ESCALATE if needs_card else REFRESH_CARDS).name)
        await _add_version(tx, case, given)
    if await tx.reviews.add_report(case.id, account, given.now):
        await queue_orders(tx, case, [order], given.now)
    return replace(case, status="open")


async def record_flag(
    tx: Transaction, given: CaseInput, by: Remark, case: Case | None, *, punish: bool = True
) -> tuple[Case, Sequence[Order]]:
    """Block a message that the bot missed. Returns its case, with what that ordered."""
    if case is None or case.is_void or case.status == "shadow":
        finding = Finding(flagged(by.text or "flagged by a moderator"), "flagged")
        case = await _open_case(tx, given, finding)
    else:
        case = await _add_version(tx, case, given)
    orders = await confirm_case(tx, case, given.policy, by, given.now, punish=punish)
    if case.message and not asks_for(orders, DELETE):
        case = await reread(tx, case)
        await queue_orders(tx, case, [Order(DELETE.name)], given.now)
    return case, orders


async def content_by_hand(tx: Transaction, given: CaseInput, finding: Finding) -> CaseContent:
    """What a case says of a finding that no rule made, with the ladder's step."""
    standing = await given.standing(tx)
    decision = decide_by_hand(given.policy, finding, given.facts_with(standing))
    status: CaseStatus = "open" if asks_for(decision.orders, ESCALATE) else "actioned"
    return given.content(decision, standing, status)


async def _open_case(tx: Transaction, given: CaseInput, finding: Finding) -> Case:
    content = replace(await content_by_hand(tx, given, finding), status="open")
    return await tx.cases.add(given.community, given.message, content, given.now)


async def _add_version(tx: Transaction, case: Case, given: CaseInput) -> Case:
    """Show moderators what the message says now, beside what it said."""
    old = case.evidence
    if old is None:
        return case
    evidence = old
    if given.evidence.text and given.evidence.text != old.text:
        earlier = (*old.earlier, old.text)[:_MOST_VERSIONS]
        images = given.evidence.images or old.images
        evidence = replace(given.evidence, findings=old.findings, earlier=earlier, images=images)
    added = (file for file in given.evidence.attachments if file not in old.attachments)
    evidence = replace(evidence, attachments=(*old.attachments, *added))
    if evidence == old:
        return case
    await tx.cases.set_evidence(case, evidence)
    return replace(case, evidence=evidence)


def _is_settled(case: Case, same_text: bool) -> bool:
    if case.is_void:
        return same_text
    return case.status != "open" and case.did(DELETE)
