"""Gives a message about self-harm a case of its own, apart from anything else that it holds."""

from dataclasses import replace

from modbot.judging.feedback.verdicts import MODERATORS
from modbot.moderation.cases.case_input import CaseInput
from modbot.moderation.cases.orders import queue_orders
from modbot.policy.decide import decide
from modbot.store.cases import subject_of
from modbot.store.store import Transaction
from modbot.values.verdicts import SELF_HARM, Verdict


async def record_self_harm(tx: Transaction, given: CaseInput) -> CaseInput:
    """Make that case, once for a message. Returns what is left for an ordinary case."""
    verdicts = given.judgement.verdicts
    theirs = [verdict for verdict in verdicts if verdict.label == SELF_HARM and verdict.objects]
    if not theirs:
        return given
    # It acts on nobody, so shadow mode has nothing to hold back.
    decision = decide(replace(given.policy, shadow=False), theirs, given.facts)
    if decision.shadow or decision.strikes or any(x.kind.costs_member for x in decision.orders):
        return given  # An operator's own rule on another provider's verdict.
    subject = f"{subject_of(given.message)}/self-harm"
    if decision.rule and not await tx.cases.about(subject):
        alone = replace(given, judgement=replace(given.judgement, patterns=()))
        is_asked = any(order.kind.uses_review_room for order in decision.orders)
        content = alone.content(
            decision, await given.standing(tx), "open" if is_asked else "actioned"
        )
        case = await tx.cases.add(
            given.community, given.message, content, given.now, subject=subject
        )
        await queue_orders(tx, case, decision.orders, given.now)
    rest = tuple(_doubted(x) for x in verdicts if not (x in theirs or _is_unlikely_spam(x)))
    return replace(given, judgement=replace(given.judgement, verdicts=rest))


def _is_unlikely_spam(verdict: Verdict) -> bool:
    """A call for help can read like bait, and its second card would offer to ban the member."""
    is_spam = verdict.label == "Ad" or verdict.sub_label == "Solicitation"
    return is_spam and verdict.source_kind == "provider" and not verdict.is_likely


def _doubted(verdict: Verdict) -> Verdict:
    """That one such text was flagged says little of the next member to write it."""
    is_flagged = verdict.source == MODERATORS and verdict.suggestion == "Block"
    return replace(verdict, suggestion="Review", review_only=True) if is_flagged else verdict
