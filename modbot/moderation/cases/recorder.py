"""Writes a decision as a case with its strikes and its jobs, inside one transaction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from modbot.judging.judgement import Judgement
from modbot.moderation.actions.base import Action
from modbot.plugins.detector import ONE_PATTERN_LASTS
from modbot.policy.decide import decide, severity
from modbot.policy.rules import Policy
from modbot.store.cases import CaseContent, subject_of
from modbot.store.store import Transaction
from modbot.values.cases import Case, CaseStatus, Evidence
from modbot.values.chat import Message
from modbot.values.decisions import Decision, Order
from modbot.values.new_job import NewJob
from modbot.values.sanctions import SANCTIONS
from modbot.values.standing import Facts, Standing
from modbot.values.verdicts import Verdict

_DELETE = Order("delete")
_MOST_TEXTS_KEPT = 20


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseInput:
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

    async def standing(self, tx: Transaction, without: Case | None = None) -> Standing:
        member, number = self.message.author.id, without.id if without else 0
        return await tx.members.standing(self.community, member, self.now, without_case=number)

    def ruling(self, decision: Decision, standing: Standing, status: CaseStatus) -> CaseContent:
        others = dict.fromkeys(
            m.content for m in self.along if m.content not in ("", self.evidence.text)
        )
        earlier = self.evidence.earlier or tuple(others)[-_MOST_TEXTS_KEPT:]
        return CaseContent(
            decision=decision,
            status=status,
            evidence=replace(self.evidence, findings=decision.findings, earlier=earlier),
            policy=self.policy.version,
            pattern=bool(self.judgement.patterns),
            counted=tuple(number for number, _, _ in standing.strikes),
            strikes_expire_at=self.now + self.policy.ladder.expire_after,
        )


class CaseRecorder:
    """Decides inside the transaction, so that messages judged at once climb the ladder in turn."""

    def __init__(self, actions: Mapping[str, Action[Any]]) -> None:
        self._actions = actions

    async def enter(self, tx: Transaction, case_input: CaseInput) -> Case | None:
        """Make the message's case, or add to it. Returns the case if it is new."""
        message, now = case_input.message, case_input.now
        if message.album:
            await tx.albums.add_part(message, now)
        case = await tx.cases.about(subject_of(message))
        if case_input.judgement.patterns and not (case and (case.pattern or case.is_void)):
            since = now - ONE_PATTERN_LASTS
            ongoing = await tx.cases.ongoing(case_input.community, message.author.id, since)
            # An ongoing pattern has earned its strike already.
            if ongoing and _continues(ongoing, case_input):
                alone = decide(case_input.policy, case_input.judgement.verdicts, case_input.facts)
                if not asks(alone.orders, "delete"):
                    only = replace(case_input.judgement, verdicts=())
                    await self._extend(tx, replace(case_input, judgement=only), ongoing)
                    if not (case or alone.strikes):
                        return None
                case_input = replace(
                    case_input, judgement=replace(case_input.judgement, patterns=())
                )
            elif case and _continues(case, case_input):
                await self._extend(tx, _with_findings_of(case, case_input), case)
                return None
        if case and tx.cases.has_text(case, case_input.evidence) and not case_input.evidence.images:
            await self.order(tx, case, (), now)  # A later part of an album follows the rest.
            return None
        if case and _continues(case, case_input):
            await self._extend(tx, case_input, case)
            return None
        ruling = await _rule(tx, case_input, None)
        if ruling.decision.rule is None:
            return None
        case = await tx.cases.add(case_input.community, message, ruling, now)
        await self.order(tx, case, ruling.decision.orders, now, also=case_input.along)
        return case

    async def _extend(self, tx: Transaction, case_input: CaseInput, case: Case) -> None:
        orders, message = await _amend(tx, case_input, case), case_input.message
        also = [*case_input.along, message]
        await self.order(tx, case, orders, case_input.now, also=also, again=message.id)

    async def order(
        self,
        tx: Transaction,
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
            rooms = dict.fromkeys(await tx.albums.parts(case.subject) or [case.message], case.room)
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
        await tx.jobs.add(case, jobs, now)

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


async def _rule(tx: Transaction, case_input: CaseInput, earlier: Case | None) -> CaseContent:
    standing = await case_input.standing(tx, earlier)
    earned = earlier.strikes if earlier else 0
    decision = decide(
        case_input.policy,
        case_input.judgement.all_verdicts,
        case_input.facts_with(standing),
        earned,
    )
    status: CaseStatus = earlier.status if earlier else "actioned"
    if decision.shadow:
        status = "shadow"
    elif asks(decision.orders, "escalate") and status != "confirmed":
        status = "open"
    return case_input.ruling(decision, standing, status)


def _with_findings_of(case: Case, case_input: CaseInput) -> CaseInput:
    """A pattern joins what a case already says about its message."""
    if case.pattern or case.evidence is None:
        return case_input
    verdicts = tuple(finding.verdict for finding in case.evidence.findings)
    return replace(case_input, judgement=replace(case_input.judgement, verdicts=verdicts))


def _continues(case: Case, case_input: CaseInput) -> bool:
    """A change starts afresh if the case is undone or somebody else's, or its mode differs."""
    decision = decide(case_input.policy, case_input.judgement.all_verdicts, case_input.facts)
    same_mode = (case.status == "shadow") == decision.shadow or (decision.rule is None)
    return same_mode and not case.is_void and case.member == case_input.message.author.id


async def _amend(tx: Transaction, case_input: CaseInput, case: Case) -> list[Order]:
    """Return what an edit, or another part of the album, calls for beyond what the case has."""
    ruling = await _rule(tx, case_input, case)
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
            texts = (
                *case.evidence.earlier,
                *(m.content for m in (*case_input.along, case_input.message)),
            )
            kept = tuple(dict.fromkeys(t for t in texts if t and t != case.evidence.text))
            await tx.cases.set_evidence(
                case, replace(case.evidence, earlier=kept[:_MOST_TEXTS_KEPT])
            )
        return deletes
    await tx.cases.amend(case, ruling)
    return [*deletes, *fresh, *([Order("refresh")] if case.did("escalate") else [])]
