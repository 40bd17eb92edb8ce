"""Writes a decision as a case with its strikes and its jobs, inside one transaction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from modbot.actions.base import Action
from modbot.judging.judgement import Judgement
from modbot.judging.request import facts_of
from modbot.policy.decide import decide, severity
from modbot.policy.rules import Policy
from modbot.store.cases import Ruling, subject_of
from modbot.store.jobs import NewJob
from modbot.store.store import Records
from modbot.values.cases import Case, CaseStatus, Evidence, Standing
from modbot.values.chat import Message
from modbot.values.decisions import Decision, Order
from modbot.values.sanctions import SANCTIONS
from modbot.values.verdicts import Verdict

_DELETE = Order("delete")


@dataclass(frozen=True, slots=True, kw_only=True)
class Charge:
    """A message on its way to a decision."""

    community: str
    message: Message
    policy: Policy
    judgement: Judgement
    evidence: Evidence
    now: datetime

    async def standing(self, records: Records, without: Case | None = None) -> Standing:
        member, number = self.message.author.id, without.id if without else 0
        return await records.members.standing(self.community, member, self.now, without_case=number)

    def ruling(self, decision: Decision, standing: Standing, status: CaseStatus) -> Ruling:
        return Ruling(
            decision=decision,
            status=status,
            evidence=replace(self.evidence, findings=decision.findings),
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
        if case and records.cases.has_text(case, charge.evidence) and not charge.evidence.images:
            await self.order(records, case, (), now)  # A later part of an album follows the rest.
            return None
        if case and _continues(case, charge):
            orders = await _amend(records, charge, case)
            await self.order(records, case, orders, now, again=message.id)
            return None
        ruling = await _rule(records, charge, None)
        if ruling.decision.rule is None:
            return None
        case = await records.cases.add(charge.community, message, ruling, now)
        await self.order(records, case, ruling.decision.orders, now)
        return case

    async def order(
        self, records: Records, case: Case, orders: Sequence[Order], now: datetime, again: str = ""
    ) -> None:
        """Queue a job for each order, and a deletion for each part of an album.

        `again` is a message that has just changed, and so outlived any earlier deletion.
        """
        jobs = [self._job(case, order) for order in orders if order.name != "delete"]
        if asks(orders, "delete") or (case.has("delete") and not case.is_void):
            parts = await records.albums.parts(case.subject) or [case.message]
            handled = {
                job.target
                for job in case.jobs
                if job.order.name == "delete" and job.status != "cancelled"
                if job.status == "due" or job.target != again or not asks(orders, "delete")
            }
            jobs[:0] = [self._job(case, _DELETE, part) for part in parts if part not in handled]
        if case.status == "shadow":
            jobs = [replace(job, status="shadow") for job in jobs if job.order.name != "escalate"]
            jobs += [] if case.jobs else [self._job(case, Order("escalate"))]
        await records.jobs.add(case, jobs, now)

    def _job(self, case: Case, order: Order, target: str = "") -> NewJob:
        return self._actions[order.name].job(case, order, target=target)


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
    facts = facts_of(charge.message, standing, charge.now, charge.judgement.risk_level)
    earned = earlier.strikes if earlier else 0
    decision = decide(charge.policy, charge.judgement.verdicts, facts, earned)
    status: CaseStatus = earlier.status if earlier else "actioned"
    if charge.policy.shadow:
        status = "shadow"
    elif asks(decision.orders, "escalate") and status != "confirmed":
        status = "open"
    return charge.ruling(decision, standing, status)


def _continues(case: Case, charge: Charge) -> bool:
    """A change starts afresh if the case is undone or somebody else's, or the mode has changed."""
    same_mode = (case.status == "shadow") == charge.policy.shadow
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
        is_graver = harsher or decision.strikes > case.strikes
    else:
        before = Verdict(suggestion=case.suggestion, score=case.score)
        is_graver = bool(fresh or decision.strikes) or (
            decision.rule is not None and decision.verdict.gravity >= before.gravity
        )
    if not is_graver:
        return deletes
    await records.cases.amend(case.id, ruling)
    return [*deletes, *fresh, *([Order("refresh")] if case.did("escalate") else [])]
