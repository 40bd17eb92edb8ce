"""Records what a moderator's decision says about a case's text and images."""

from datetime import datetime

from modbot.judging.feedback.image_index import image_fingerprints
from modbot.judging.feedback.verdicts import MODERATORS, covered_by_overturning
from modbot.judging.images.limits import images_in
from modbot.moderation.cases.case_input import CaseInput
from modbot.moderation.cases.name_decisions import accept_name
from modbot.moderation.gate.risk_overrides import pin_risk
from modbot.policy.fingerprints import HashedText
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.feedback import NO_TEXT, Feedback
from modbot.values.verdicts import SELF_HARM, Verdict

REPORT = "report"
"""The rule, and the source, of a case that a member's report opened."""

_NOT_OF_THE_TEXT = ("detector", "rule")


async def record_false_positive(tx: Transaction, case: Case, now: datetime) -> None:
    """Clear the text of what providers and libraries said of it; at the gate, trust the member."""
    await tx.feedback.withdraw(case)
    if case.is_about_name or case.is_about_account:
        await accept_name(tx, case, now)
        return
    if await tx.challenges.of_case(case.id):
        await pin_risk(tx, case.community, case.member, 0, now)
    if case.evidence is None:
        return
    verdicts = [
        finding.verdict
        for finding in case.findings
        if finding.acts and finding.verdict.label != SELF_HARM
    ]
    if wrong := [v for v in verdicts if v.source_kind not in _NOT_OF_THE_TEXT and _is_automatic(v)]:
        feedback = Feedback(
            case=case.id,
            kind="false_positive",
            at=now,
            fingerprint=HashedText(case.evidence.text, tx.hash_key).fingerprint,
            images=image_fingerprints(case.evidence.images, tx.hash_key),
            overturned=frozenset().union(*map(covered_by_overturning, wrong)),
        )
        await tx.feedback.give(case, feedback)


async def record_miss(tx: Transaction, case: Case, given: CaseInput) -> None:
    """Remember a flagged message's text and images, so that their copies are caught."""
    evidence = given.evidence
    words = HashedText(evidence.text, tx.hash_key).fingerprint
    # Beside an image, a short text is "look" or "image.png", and not what was flagged.
    is_aside = bool(evidence.images or images_in(given.message)) and not words.distinctive
    fingerprint = words if evidence.text and not is_aside else NO_TEXT
    images = image_fingerprints((x for x in evidence.images if x.look), tx.hash_key)
    if fingerprint is not NO_TEXT or images:
        feedback = Feedback(
            case=case.id, kind="missed", at=given.now, fingerprint=fingerprint, images=images
        )
        await tx.feedback.give(case, feedback)


def _is_automatic(verdict: Verdict) -> bool:
    """False for a report, a command or a flag. A match with a flagged text is automatic."""
    by_people = verdict.source_kind == "library" and verdict.source in (REPORT, MODERATORS)
    return bool(verdict.case) or not by_people
