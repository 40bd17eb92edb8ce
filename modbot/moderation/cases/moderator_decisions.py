"""Writes what moderators and reporters decide, inside one transaction."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from modbot.judging.feedback.fingerprints import HashedText
from modbot.judging.feedback.image_index import image_fingerprints
from modbot.judging.feedback.verdicts import MODERATORS, covered_by_overturning, flagged
from modbot.judging.images.limits import images_in
from modbot.judging.judgement import Judgement
from modbot.moderation.cases.recorder import CaseInput, CaseRecorder, asks, beyond
from modbot.moderation.gate.risk_overrides import pin
from modbot.policy.decide import decide, decide_by_hand
from modbot.policy.risk import MALICIOUS, facts_about
from modbot.policy.rules import Policy
from modbot.store.cases import CaseContent, subject_of
from modbot.store.store import Transaction
from modbot.values.cases import Case, Evidence, Remark
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.decisions import Finding, Order
from modbot.values.feedback import NO_TEXT, Feedback
from modbot.values.standing import Standing
from modbot.values.verdicts import Verdict

_MOST_VERSIONS = 3
_REPORT = "report"
_ESCALATE = Order("escalate")
_REFRESH = Order("refresh")
_PLAIN_BLOCK = (Order("delete"), Order("warn"))


class ModeratorDecisions:
    """Each method returns what it ordered, so that the caller can still refuse it."""

    def __init__(self, recorder: CaseRecorder, hash_key: bytes) -> None:
        self._recorder = recorder
        self._hash_key = hash_key

    async def command(
        self, tx: Transaction, case_input: CaseInput, finding: Finding, by: Remark, subject: str
    ) -> tuple[Case, Sequence[Order]]:
        """Make a case of a moderator's command. One that is delivered again changes nothing."""
        if case := await tx.cases.about(subject):
            return case, ()
        standing = await case_input.standing(tx)
        decision = decide_by_hand(case_input.policy, finding, case_input.facts_with(standing))
        ruling = case_input.ruling(
            decision, standing, "open" if asks(decision.orders, "escalate") else "actioned"
        )
        case = await tx.cases.add(
            case_input.community,
            case_input.message,
            ruling,
            case_input.now,
            made_by=by,
            subject=subject,
        )
        await self._recorder.order(tx, case, decision.orders, case_input.now)
        return case, decision.orders

    async def report(self, tx: Transaction, case_input: CaseInput, account: str, why: str) -> Case:
        """Put a message before the moderators, on one card however many report it."""
        case = await tx.cases.about(subject_of(case_input.message))
        if case and _is_settled(case, tx.cases.has_text(case, case_input.evidence)):
            return case
        orders = [_REFRESH]
        # A case that the bot has closed is not reopened: dismissing the report must not undo it.
        if case is None or case.status != "open":
            verdict = Verdict.review("Reported", score=50, reason=why)
            verdict = replace(verdict, source=_REPORT, source_kind="library")
            finding = Finding(verdict, _REPORT, (_ESCALATE,))
            case, orders = await self._open(tx, case_input, finding), [_ESCALATE]
        else:
            await _add_version(tx, case, case_input)
        if await tx.reviews.add_report(case.id, account, case_input.now):
            await self._recorder.order(tx, case, orders, case_input.now)
        return replace(case, status="open")

    async def confirm(
        self, tx: Transaction, case: Case, policy: Policy, by: Remark, now: datetime
    ) -> Sequence[Order]:
        """Do what the policy would have done had the verdicts been certain."""
        case_input = case_input_of(case, policy, now)
        orders: Sequence[Order] = ()
        if challenge := await tx.challenges.of_case(case.id):
            await tx.challenges.save(replace(challenge, state="failed"))
            await pin(tx, case.community, case.member, MALICIOUS, now)
            await tx.jobs.cancel(job.id for job in case.jobs if job.order.name == "deadline")
            orders = [Order("decline" if challenge.occasion == "request" else "kick")]
        # A case that was escalated beside its outcome, as by a ladder step, needs nothing more.
        elif not (case.has("delete") or case.made_by):
            ruling = await _blocking(tx, case_input, case)
            await tx.cases.amend(case, ruling if case.evidence else replace(ruling, evidence=None))
            orders = beyond(case, ruling.decision.orders)
        elif case.has("delete") and not case.did("delete"):
            orders = _PLAIN_BLOCK[:1]
        await tx.cases.set_status(case, "confirmed", by)
        await self._recorder.order(tx, case, [*orders, _REFRESH], now, again=case.message)
        return orders

    async def flag(
        self, tx: Transaction, case_input: CaseInput, by: Remark, case: Case | None
    ) -> tuple[Case, Sequence[Order]]:
        """Block a message that the bot missed, and remember its text and its images."""
        if case is None or case.is_void or case.status == "shadow":
            finding = Finding(flagged(by.text or "flagged by a moderator"), "flagged")
            case = await self._open(tx, case_input, finding)
        else:
            case = await _add_version(tx, case, case_input)
        orders = await self.confirm(tx, case, case_input.policy, by, case_input.now)
        if case.message and not asks(orders, "delete"):
            [case] = (await tx.cases.numbered([case.id])).values()
            await self._recorder.order(tx, case, _PLAIN_BLOCK[:1], case_input.now)
        if lesson := self._missed(case, case_input):
            await tx.feedback.give(case, lesson)
        return case, orders

    async def clear(self, tx: Transaction, case: Case, now: datetime) -> None:
        """Record a false positive of the providers and libraries that the case rested on."""
        await tx.feedback.withdraw(case)
        if await tx.challenges.of_case(case.id):
            await pin(tx, case.community, case.member, 0, now)
        if case.evidence is None:
            return
        verdicts = [finding.verdict for finding in case.evidence.findings if finding.acts]
        wrong = [v for v in verdicts if v.source_kind != "detector" and _is_the_bots(v)]
        if wrong:
            lesson = Feedback(
                case=case.id,
                kind="false_positive",
                at=now,
                fingerprint=HashedText(case.evidence.text, self._hash_key).fingerprint,
                images=image_fingerprints(case.evidence.images, self._hash_key),
                overturned=frozenset().union(*map(covered_by_overturning, wrong)),
            )
            await tx.feedback.give(case, lesson)

    def _missed(self, case: Case, case_input: CaseInput) -> Feedback | None:
        evidence = case_input.evidence
        words = HashedText(evidence.text, self._hash_key).fingerprint
        # Beside an image, a short text is "look" or "image.png", and not what was flagged.
        is_aside = bool(evidence.images or images_in(case_input.message)) and not words.distinctive
        fingerprint = words if evidence.text and not is_aside else NO_TEXT
        images = image_fingerprints((x for x in evidence.images if x.look), self._hash_key)
        if fingerprint is NO_TEXT and not images:
            return None
        return Feedback(
            case=case.id, kind="missed", at=case_input.now, fingerprint=fingerprint, images=images
        )

    async def _open(self, tx: Transaction, case_input: CaseInput, finding: Finding) -> Case:
        standing = await case_input.standing(tx)
        decision = decide_by_hand(case_input.policy, finding, case_input.facts_with(standing))
        ruling = case_input.ruling(decision, standing, "open")
        return await tx.cases.add(case_input.community, case_input.message, ruling, case_input.now)


def case_input_of(case: Case, policy: Policy, now: datetime) -> CaseInput:
    """A case's message, as far as it is still known."""
    member = Member(id=case.member, kind=case.member_kind)
    evidence = case.evidence or Evidence(text="", member=member)
    message = Message(
        id=case.message,
        community=Community(id=case.community),
        room=Room(id=case.room, scopes=case.scopes),
        author=evidence.member,
        sent_at=case.created_at,
        text=evidence.text,
        edited=evidence.edited,
    )
    verdicts = [
        finding.verdict for finding in evidence.findings if finding.rule and finding.verdict.objects
    ]
    return CaseInput(
        community=case.community,
        message=message,
        policy=policy,
        judgement=Judgement(tuple(verdicts)),
        evidence=evidence,
        facts=facts_about(evidence.member, Standing(), now, edited=evidence.edited),
        now=now,
    )


async def _blocking(tx: Transaction, case_input: CaseInput, case: Case) -> CaseContent:
    standing = await case_input.standing(tx, case)
    facts = case_input.facts_with(standing)
    # A message costs its strikes once, also where a moderator's /warn has answered it already.
    history = await tx.cases.of_member(case.community, case.member)
    twins = [
        c for c in history if c.id != case.id and (c.room, c.message) == (case.room, case.message)
    ]
    paid = min(facts.strikes, sum(twin.strikes for twin in twins))
    facts, earned = replace(facts, strikes=facts.strikes - paid), case.strikes + paid
    enforced = tuple(rule for rule in case_input.policy.rules if rule.mode == "enforce")
    policy = replace(case_input.policy, rules=enforced, shadow=False)
    doubted = [v for v in case_input.judgement.verdicts if v.source != _REPORT]
    certain = [replace(v, suggestion="Block") for v in doubted] or [
        flagged("confirmed by a moderator")
    ]
    decision = decide(policy, certain, facts, earned)
    if all(order.name in ("escalate", "log") for order in decision.orders):
        # The policy only asks, and the moderator has answered.
        plain = Finding(decision.verdict, decision.rule or case.rule, _PLAIN_BLOCK, 1)
        decision = decide_by_hand(policy, plain, facts, earned)
    orders = tuple(order for order in decision.orders if order.name != "escalate")
    decision = replace(decision, orders=orders, strikes=decision.strikes - paid)
    return case_input.ruling(decision, standing, "confirmed")


async def _add_version(tx: Transaction, case: Case, case_input: CaseInput) -> Case:
    """Show moderators what the message says now, beside what it said."""
    old = case.evidence
    if old is None or not case_input.evidence.text or old.text == case_input.evidence.text:
        return case
    earlier = (*old.earlier, old.text)[:_MOST_VERSIONS]
    images = case_input.evidence.images or old.images
    evidence = replace(case_input.evidence, findings=old.findings, earlier=earlier, images=images)
    await tx.cases.set_evidence(case, evidence)
    return replace(case, evidence=evidence)


def _is_settled(case: Case, same_text: bool) -> bool:
    if case.is_void:
        return same_text
    return case.status != "open" and case.did("delete")


def _is_the_bots(verdict: Verdict) -> bool:
    """Not a report, a command or a flag; but a match with a flagged text is the bot's doing."""
    by_people = verdict.source_kind == "library" and verdict.source in (_REPORT, MODERATORS)
    return bool(verdict.case) or not by_people
