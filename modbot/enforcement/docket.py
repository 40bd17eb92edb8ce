"""Writes a decision as a case with its strikes and its jobs, inside one transaction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from modbot.actions.base import Action
from modbot.judging.judgement import Judgement
from modbot.plugins.detector import ONE_PATTERN_LASTS
from modbot.policy.decide import decide, severity
from modbot.policy.rules import Policy
from modbot.store.cases import Ruling, subject_of
from modbot.store.jobs import NewJob
from modbot.store.store import Records
from modbot.values.cases import Case, CaseStatus, Evidence
from modbot.values.chat import Message
from modbot.values.decisions import Decision, Order
from modbot.values.sanctions import SANCTIONS
from modbot.values.standing import Facts, Standing
from modbot.values.verdicts import Verdict

_DELETE = Order("delete")
_MOST_TEXTS_KEPT = 20


@dataclass(frozen=True, slots=True, kw_only=True)
class Charge:
    """A message on its way to a decision."""

    community: str
    message: Message
    policy: Policy
    judgement: Judgement
    evidence: Evidence
    facts: Facts
    now: datetime

    @property
    def along(self) -> list[Message]:
        """The member's other messages in its patterns."""
        earlier = (each for pattern in self.judgement.patterns for each in pattern.earlier)
        own = {each.id: each for each in earlier if each.author.id == self.message.author.id}
        return [each for each in own.values() if each.id != self.message.id]

    def facts_with(self, standing: Standing) -> Facts:
        """With the strikes as they stand inside the transaction."""
        return replace(self.facts, strikes=standing.strikes_at(self.now))

    async def standing(self, records: Records, without: Case | None = None) -> Standing:
        member, number = self.message.author.id, without.id if without else 0
        return await records.members.standing(self.community, member, self.now, without_case=number)

    def ruling(self, decision: Decision, standing: Standing, status: CaseStatus) -> Ruling:
        others = dict.fromkeys(
            m.content for m in self.along if m.content not in ("", self.evidence.text)
        )
        earlier = self.evidence.earlier or tuple(others)[-_MOST_TEXTS_KEPT:]
        return Ruling(
            decision=decision,
            status=status,
            evidence=replace(self.evidence, findings=decision.findings, earlier=earlier),
            policy=self.policy.version,
            pattern=bool(self.judgement.patterns),
            counted=tuple(number for number, _, _ in standing.strikes),
            strikes_expire_at=self.now + self.policy.ladder.expire_after,
        )


class Docket:
    """Decides inside the transaction, so that messages judged at once climb the ladder in turn."""

    def __init__(self, actions: Mapping[str, Action[Any]]) -> None:
        self._actions = actions

    async def enter(self, records: Records, charge: Charge) -> Case | None:
        """Make the message's case, or add to it. Returns the case if it is new."""
        message, now = charge.message, charge.now
        if message.album:
            await records.albums.add_part(message, now)
        case = await records.cases.about(subject_of(message))
        if charge.judgement.patterns and not (case and (case.pattern or case.is_void)):
            since = now - ONE_PATTERN_LASTS
            ongoing = await records.cases.ongoing(charge.community, message.author.id, since)
            # An ongoing pattern has earned its strike already.
            if ongoing and _continues(ongoing, charge):
                alone = decide(charge.policy, charge.judgement.verdicts, charge.facts)
                if not asks(alone.orders, "delete"):
                    only = replace(charge.judgement, verdicts=())
                    await self._extend(records, replace(charge, judgement=only), ongoing)
                    if not (case or alone.strikes):
                        return None
                charge = replace(charge, judgement=replace(charge.judgement, patterns=()))
            elif case and _continues(case, charge):
                await self._extend(records, _with_findings_of(case, charge), case)
                return None
        if case and records.cases.has_text(case, charge.evidence) and not charge.evidence.images:
            await self.order(records, case, (), now)  # A later part of an album follows the rest.
            return None
        if case and _continues(case, charge):
            await self._extend(records, charge, case)
            return None
        ruling = await _rule(records, charge, None)
        if ruling.decision.rule is None:
            return None
        case = await records.cases.add(charge.community, message, ruling, now)
        await self.order(records, case, ruling.decision.orders, now, also=charge.along)
        return case

    async def _extend(self, records: Records, charge: Charge, case: Case) -> None:
        orders, message = await _amend(records, charge, case), charge.message
        also = [*charge.along, message]
        await self.order(records, case, orders, charge.now, also=also, again=message.id)

    async def order(
        self,
        records: Records,
        case: Case,
        orders: Sequence[Order],
        now: datetime,
        *,
        also: Sequence[Message] = (),
        again: str = "",
    ) -> None:
        """Queue a job for each order. A deletion takes an album's parts, and the `also` messages.

        `again` is a message that has just changed, and so outlived any earlier deletion.
        """
        jobs = [self._job(case, order) for order in orders if order.name != "delete"]
        deletes = asks(orders, "delete")
        if deletes or (case.has("delete") and not case.is_void):
            rooms = dict.fromkeys(
                await records.albums.parts(case.subject) or [case.message], case.room
            )
            rooms |= {message.id: message.room.id for message in also if deletes}
            handled = {
                job.target
                for job in case.jobs
                if job.order.name == "delete" and job.status != "cancelled"
                if job.status == "due" or job.target != again or not deletes
            }
            fresh = {part: room for part, room in rooms.items() if part and part not in handled}
            jobs[:0] = [self._job(case, _DELETE, part, room) for part, room in fresh.items()]
        if case.status == "shadow":
            jobs = [replace(job, status="shadow") for job in jobs if job.order.name != "escalate"]
            jobs += [] if case.jobs else [self._job(case, Order("escalate"))]
        await records.jobs.add(case, jobs, now)

    def _job(self, case: Case, order: Order, target: str = "", room: str = "") -> NewJob:
        return self._actions[order.name].job(case, order, target=target, room=room)


def asks(orders: Sequence[Order], name: str) -> bool:
    return any(order.name == name for order in orders)


def beyond(case: Case, orders: Sequence[Order]) -> list[Order]:
    """The orders that the case does not have yet."""
    standing = (job.order for job in case.jobs if job.status != "cancelled")
    worst = max(map(severity, standing), default=severity(_DELETE))
    return [
        order
        for order in orders
        if (severity(order) > worst if order.name in SANCTIONS else not case.has(order.name))
    ]


async def _rule(records: Records, charge: Charge, earlier: Case | None) -> Ruling:
    standing = await charge.standing(records, earlier)
    earned = earlier.strikes if earlier else 0
    decision = decide(
        charge.policy, charge.judgement.all_verdicts, charge.facts_with(standing), earned
    )
    status: CaseStatus = earlier.status if earlier else "actioned"
    if decision.shadow:
        status = "shadow"
    elif asks(decision.orders, "escalate") and status != "confirmed":
        status = "open"
    return charge.ruling(decision, standing, status)


def _with_findings_of(case: Case, charge: Charge) -> Charge:
    """A pattern joins what a case already says about its message."""
    if case.pattern or case.evidence is None:
        return charge
    verdicts = tuple(finding.verdict for finding in case.evidence.findings)
    return replace(charge, judgement=replace(charge.judgement, verdicts=verdicts))


def _continues(case: Case, charge: Charge) -> bool:
    """A change starts afresh if the case is undone or somebody else's, or its mode differs."""
    decision = decide(charge.policy, charge.judgement.all_verdicts, charge.facts)
    same_mode = (case.status == "shadow") == decision.shadow or (decision.rule is None)
    return same_mode and not case.is_void and case.member == charge.message.author.id


async def _amend(records: Records, charge: Charge, case: Case) -> list[Order]:
    """Return what an edit, or another part of the album, calls for beyond what the case has."""
    ruling = await _rule(records, charge, case)
    decision = ruling.decision
    fresh = beyond(case, decision.orders)
    deletes = [_DELETE] if asks(decision.orders, "delete") else []
    if case.touched_member:
        # A milder version must not take the place of the evidence that a punishment rests on.
        harsher = any(order.name in ("delete", *SANCTIONS) for order in fresh)
        is_graver = (
            harsher or (ruling.pattern and not case.pattern) or decision.strikes > case.strikes
        )
    else:
        before = Verdict(suggestion=case.suggestion, score=case.score)
        is_graver = bool(fresh or decision.strikes) or (
            decision.rule is not None and decision.verdict.gravity >= before.gravity
        )
    if not is_graver:
        if case.pattern and deletes and case.evidence:  # An appeal gives back all that was deleted.
            texts = (*case.evidence.earlier, *(m.content for m in (*charge.along, charge.message)))
            kept = tuple(dict.fromkeys(t for t in texts if t and t != case.evidence.text))
            await records.cases.set_evidence(
                case.id, replace(case.evidence, earlier=kept[:_MOST_TEXTS_KEPT])
            )
        return deletes
    await records.cases.amend(case.id, ruling)
    return [*deletes, *fresh, *([Order("refresh")] if case.did("escalate") else [])]
