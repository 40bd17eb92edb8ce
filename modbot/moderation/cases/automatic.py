"""Writes the policy's decision on a message as a case with its strikes and its jobs.

The policy decides inside the transaction, so that messages judged at once climb the ladder in turn.
"""

from dataclasses import replace

from modbot.moderation.cards.shared import URGENT_SUB_LABELS
from modbot.moderation.cases.case_input import MOST_TEXTS_KEPT, CaseInput
from modbot.moderation.cases.orders import asks_for, new_to, queue_orders
from modbot.moderation.cases.self_harm import record_self_harm
from modbot.plugins.detector import ONE_PATTERN_LASTS
from modbot.policy.decide import decide
from modbot.store.cases import CaseContent, subject_of
from modbot.store.store import Transaction
from modbot.values.cases import Case, CaseStatus
from modbot.values.decisions import Order
from modbot.values.job_kinds import DELETE, ESCALATE, REFRESH_CARDS
from modbot.values.verdicts import Verdict


async def record_message(tx: Transaction, given: CaseInput) -> Case | None:
    """Make the message's case, or add to it. Returns the case if it is new."""
    given = await record_self_harm(tx, given)
    message, now = given.message, given.now
    if message.album:
        await tx.albums.add_part(message, now)
    case = await tx.cases.about(subject_of(message))
    if case and message.album:
        case, given = await _pool_attachments(tx, case, given)
    if given.judgement.patterns and not (case and (case.pattern or case.is_void)):
        since = now - ONE_PATTERN_LASTS
        ongoing = await tx.cases.ongoing(given.community, message.author.id, since)
        # An ongoing pattern has earned its strike already.
        if ongoing and _continues(ongoing, given):
            alone = decide(given.policy, given.judgement.verdicts, given.facts)
            if not asks_for(alone.orders, DELETE):
                only = replace(given.judgement, verdicts=())
                await _extend(tx, replace(given, judgement=only), ongoing)
                if not (case or alone.strikes):
                    return None
            given = replace(given, judgement=replace(given.judgement, patterns=()))
        elif case and _continues(case, given):
            await _extend(tx, _with_findings_of(case, given), case)
            return None
    is_same = case and tx.cases.has_text(case, given.evidence) and not given.evidence.images
    if case and is_same and not _breaks_another_rule(case, given):
        await queue_orders(tx, case, (), now)  # A later part of an album follows the rest.
        return None
    if case and _continues(case, given):
        await _extend(tx, given, case)
        return None
    content = await _decide(tx, given, None)
    if content.decision.rule is None:
        return None
    case = await tx.cases.add(given.community, message, content, now)
    orders, others = content.decision.orders, given.pattern_messages
    await queue_orders(tx, case, orders, now, also_delete=others, is_new=True)
    return case


def _breaks_another_rule(case: Case, given: CaseInput) -> bool:
    """The same text can come with another file: in an edit, or in an album's next part."""
    if case.is_void or case.evidence is None:
        return False
    known = {finding.rule for finding in case.evidence.findings}
    verdicts = [x for x in given.judgement.verdicts if x.is_of_rule and x.source not in known]
    return decide(given.policy, verdicts, given.facts).rule is not None


async def _pool_attachments(
    tx: Transaction, case: Case, given: CaseInput
) -> tuple[Case, CaseInput]:
    """Let an album's case name the files of its later parts too."""
    if (known := case.evidence) is None:
        return case, given
    files = tuple(dict.fromkeys((*known.attachments, *given.evidence.attachments)))
    if files != known.attachments:
        known = replace(known, attachments=files)
        await tx.cases.set_evidence(case, known)
    pooled = replace(given.evidence, attachments=files)
    return replace(case, evidence=known), replace(given, evidence=pooled)


async def _extend(tx: Transaction, given: CaseInput, case: Case) -> None:
    orders, message = await _amend(tx, given, case), given.message
    also = [*given.pattern_messages, message]
    await queue_orders(tx, case, orders, given.now, also_delete=also, changed_message=message.id)


async def _decide(tx: Transaction, given: CaseInput, earlier: Case | None) -> CaseContent:
    standing = await given.standing(tx, earlier)
    earned, facts = earlier.strikes if earlier else 0, given.facts_with(standing)
    decision = decide(given.policy, given.judgement.all_verdicts, facts, earned)
    status: CaseStatus = earlier.status if earlier else "actioned"
    if decision.shadow:
        status = "shadow"
    elif asks_for(decision.orders, ESCALATE) and status != "confirmed":
        status = "open"
    return given.content(decision, standing, status)


def _with_findings_of(case: Case, given: CaseInput) -> CaseInput:
    """Keep what the case already says about its message, beside the pattern that it joins."""
    if case.pattern or case.evidence is None:
        return given
    verdicts = tuple(finding.verdict for finding in case.evidence.findings)
    return replace(given, judgement=replace(given.judgement, verdicts=verdicts))


def _continues(case: Case, given: CaseInput) -> bool:
    """False where a new case is needed: this one is over, somebody else's, or in another mode."""
    decision = decide(given.policy, given.judgement.all_verdicts, given.facts)
    same_mode = (case.status == "shadow") == decision.shadow or (decision.rule is None)
    is_over = case.is_void or case.status in ("expired", "seen")
    # Buttons that were drawn for a mere doubt must not decide what it has been edited into.
    turns_grave = (decision.provisional and not case.provisional) or (
        decision.verdict.sub_label in URGENT_SUB_LABELS and case.sub_label not in URGENT_SUB_LABELS
    )
    is_over |= turns_grave and given.message.edited and not case.touched_member
    return same_mode and not is_over and case.member == given.message.author.id


async def _amend(tx: Transaction, given: CaseInput, case: Case) -> list[Order]:
    """Return what an edit, or another part of the album, calls for beyond what the case has."""
    content = await _decide(tx, given, case)
    decision = content.decision
    fresh = new_to(case, decision.orders)
    deletes = [Order(DELETE.name)] if asks_for(decision.orders, DELETE) else []
    if case.touched_member:
        # A milder version must not take the place of the evidence that a punishment rests on.
        harsher = any(order.kind is DELETE or order.kind.imposes for order in fresh)
        is_graver = (
            harsher or (content.pattern and not case.pattern) or decision.strikes > case.strikes
        )
    else:
        before = Verdict(suggestion=case.suggestion, score=case.score)
        is_graver = bool(fresh or decision.strikes) or (
            decision.rule is not None and decision.verdict.gravity >= before.gravity
        )
    if is_graver:
        await tx.cases.amend(case, content)
        return [*deletes, *fresh, *([Order(REFRESH_CARDS.name)] if case.did(ESCALATE) else [])]
    if case.pattern and deletes and case.evidence:  # An appeal gives back all that was deleted.
        deleted = (message.content for message in (*given.pattern_messages, given.message))
        texts = dict.fromkeys((*case.evidence.earlier, *deleted))
        kept = tuple(text for text in texts if text and text != case.evidence.text)
        await tx.cases.set_evidence(case, replace(case.evidence, earlier=kept[:MOST_TEXTS_KEPT]))
    return deletes
