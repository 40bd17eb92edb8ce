"""Writes what moderators and reporters decide, inside one transaction."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from modbot.enforcement.docket import Charge, Docket, asks, beyond
from modbot.enforcement.pins import pin
from modbot.feedback.fingerprints import Wording
from modbot.feedback.images import imprints_of
from modbot.feedback.verdicts import MODERATORS, covered_by_overturning, flagged
from modbot.images.limits import images_in
from modbot.judging.judgement import Judgement
from modbot.policy.decide import decide, decide_by_hand
from modbot.policy.risk import MALICIOUS, facts_about
from modbot.policy.rules import Policy
from modbot.store.cases import Ruling, subject_of
from modbot.store.store import Records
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


class Rulings:
    """Each method returns what it ordered, so that the caller can still refuse it."""

    def __init__(self, docket: Docket, hash_key: bytes) -> None:
        self._docket = docket
        self._hash_key = hash_key

    async def command(
        self, records: Records, charge: Charge, finding: Finding, by: Remark, subject: str
    ) -> tuple[Case, Sequence[Order]]:
        """Make a case of a moderator's command. One that is delivered again changes nothing."""
        if case := await records.cases.about(subject):
            return case, ()
        standing = await charge.standing(records)
        decision = decide_by_hand(charge.policy, finding, charge.facts_with(standing))
        ruling = charge.ruling(
            decision, standing, "open" if asks(decision.orders, "escalate") else "actioned"
        )
        case = await records.cases.add(
            charge.community, charge.message, ruling, charge.now, made_by=by, subject=subject
        )
        await self._docket.order(records, case, decision.orders, charge.now)
        return case, decision.orders

    async def report(self, records: Records, charge: Charge, account: str, why: str) -> Case:
        """Put a message before the moderators, on one card however many report it."""
        case = await records.cases.about(subject_of(charge.message))
        if case and _is_settled(case, records.cases.has_text(case, charge.evidence)):
            return case
        orders = [_REFRESH]
        # A case that the bot has closed is not reopened: dismissing the report must not undo it.
        if case is None or case.status != "open":
            verdict = Verdict.review("Reported", score=50, reason=why)
            verdict = replace(verdict, source=_REPORT, source_kind="library")
            finding = Finding(verdict, _REPORT, (_ESCALATE,))
            case, orders = await self._open(records, charge, finding), [_ESCALATE]
        else:
            await _add_version(records, case, charge)
        if await records.reviews.add_report(case.id, account, charge.now):
            await self._docket.order(records, case, orders, charge.now)
        return replace(case, status="open")

    async def confirm(
        self, records: Records, case: Case, policy: Policy, by: Remark, now: datetime
    ) -> Sequence[Order]:
        """Do what the policy would have done had the verdicts been certain."""
        charge = charge_of(case, policy, now)
        orders: Sequence[Order] = ()
        if challenge := await records.challenges.of_case(case.id):
            await records.challenges.save(replace(challenge, state="failed"))
            await pin(records, case.community, case.member, MALICIOUS, now)
            await records.jobs.cancel(job.id for job in case.jobs if job.order.name == "deadline")
            orders = [Order("decline" if challenge.occasion == "request" else "kick")]
        # A case that was escalated beside its outcome, as by a ladder step, needs nothing more.
        elif not (case.has("delete") or case.made_by):
            ruling = await _blocking(records, charge, case)
            await records.cases.amend(
                case.id, ruling if case.evidence else replace(ruling, evidence=None)
            )
            orders = beyond(case, ruling.decision.orders)
        elif case.has("delete") and not case.did("delete"):
            orders = _PLAIN_BLOCK[:1]
        await records.cases.set_status(case.id, "confirmed", by)
        await self._docket.order(records, case, [*orders, _REFRESH], now, again=case.message)
        return orders

    async def flag(
        self, records: Records, charge: Charge, by: Remark, case: Case | None
    ) -> tuple[Case, Sequence[Order]]:
        """Block a message that the bot missed, and remember its text and its images."""
        if case is None or case.is_void or case.status == "shadow":
            finding = Finding(flagged(by.text or "flagged by a moderator"), "flagged")
            case = await self._open(records, charge, finding)
        else:
            case = await _add_version(records, case, charge)
        orders = await self.confirm(records, case, charge.policy, by, charge.now)
        if case.message and not asks(orders, "delete"):
            [case] = (await records.cases.numbered([case.id])).values()
            await self._docket.order(records, case, _PLAIN_BLOCK[:1], charge.now)
        if lesson := self._missed(case, charge):
            await records.feedback.give(lesson)
        return case, orders

    async def clear(self, records: Records, case: Case, now: datetime) -> None:
        """Record a false positive of the providers and libraries that the case rested on."""
        await records.feedback.withdraw(case.id)
        if await records.challenges.of_case(case.id):
            await pin(records, case.community, case.member, 0, now)
        if case.evidence is None:
            return
        verdicts = [finding.verdict for finding in case.evidence.findings if finding.acts]
        wrong = [v for v in verdicts if v.source_kind != "detector" and _is_the_bots(v)]
        if wrong:
            lesson = Feedback(
                case=case.id,
                kind="false_positive",
                at=now,
                fingerprint=Wording(case.evidence.text, self._hash_key).fingerprint,
                images=imprints_of(case.evidence.images, self._hash_key),
                overturned=frozenset().union(*map(covered_by_overturning, wrong)),
            )
            await records.feedback.give(lesson)

    def _missed(self, case: Case, charge: Charge) -> Feedback | None:
        evidence = charge.evidence
        words = Wording(evidence.text, self._hash_key).fingerprint
        # Beside an image, a short text is "look" or "image.png", and not what was flagged.
        is_aside = bool(evidence.images or images_in(charge.message)) and not words.distinctive
        fingerprint = words if evidence.text and not is_aside else NO_TEXT
        images = imprints_of((x for x in evidence.images if x.look), self._hash_key)
        if fingerprint is NO_TEXT and not images:
            return None
        return Feedback(
            case=case.id, kind="missed", at=charge.now, fingerprint=fingerprint, images=images
        )

    async def _open(self, records: Records, charge: Charge, finding: Finding) -> Case:
        standing = await charge.standing(records)
        decision = decide_by_hand(charge.policy, finding, charge.facts_with(standing))
        ruling = charge.ruling(decision, standing, "open")
        return await records.cases.add(charge.community, charge.message, ruling, charge.now)


def charge_of(case: Case, policy: Policy, now: datetime) -> Charge:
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
    return Charge(
        community=case.community,
        message=message,
        policy=policy,
        judgement=Judgement(tuple(verdicts)),
        evidence=evidence,
        facts=facts_about(evidence.member, Standing(), now, edited=evidence.edited),
        now=now,
    )


async def _blocking(records: Records, charge: Charge, case: Case) -> Ruling:
    standing = await charge.standing(records, case)
    facts = charge.facts_with(standing)
    # A message costs its strikes once, also where a moderator's /warn has answered it already.
    history = await records.cases.of_member(case.community, case.member)
    twins = [
        c for c in history if c.id != case.id and (c.room, c.message) == (case.room, case.message)
    ]
    paid = min(facts.strikes, sum(twin.strikes for twin in twins))
    facts, earned = replace(facts, strikes=facts.strikes - paid), case.strikes + paid
    enforced = tuple(rule for rule in charge.policy.rules if rule.mode == "enforce")
    policy = replace(charge.policy, rules=enforced, shadow=False)
    doubted = [v for v in charge.judgement.verdicts if v.source != _REPORT]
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
    return charge.ruling(decision, standing, "confirmed")


async def _add_version(records: Records, case: Case, charge: Charge) -> Case:
    """Show moderators what the message says now, beside what it said."""
    old = case.evidence
    if old is None or not charge.evidence.text or old.text == charge.evidence.text:
        return case
    earlier = (*old.earlier, old.text)[:_MOST_VERSIONS]
    images = charge.evidence.images or old.images
    evidence = replace(charge.evidence, findings=old.findings, earlier=earlier, images=images)
    await records.cases.set_evidence(case.id, evidence)
    return replace(case, evidence=evidence)


def _is_settled(case: Case, same_text: bool) -> bool:
    if case.is_void:
        return same_text
    return case.status != "open" and case.did("delete")


def _is_the_bots(verdict: Verdict) -> bool:
    """Not a report, a command or a flag; but a match with a flagged text is the bot's doing."""
    by_people = verdict.source_kind == "library" and verdict.source in (_REPORT, MODERATORS)
    return bool(verdict.case) or not by_people
