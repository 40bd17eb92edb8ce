"""Writes a decision as a case with its strikes and its jobs, inside one transaction."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from modbot.actions.base import Action
from modbot.judging.judge import Judgement
from modbot.judging.request import facts_of
from modbot.policy.decide import decide, severity
from modbot.policy.rules import Policy
from modbot.store.cases import Ruling
from modbot.store.jobs import NewJob
from modbot.store.store import Records
from modbot.values.cases import Case, CaseStatus, Evidence
from modbot.values.chat import Message
from modbot.values.decisions import Decision, Order
from modbot.values.sanctions import SANCTIONS

_DELETE = Order("delete")
_ESCALATE = Order("escalate")


@dataclass(frozen=True, slots=True, kw_only=True)
class Charge:
    """A judged message, on its way to a decision."""

    community: str
    message: Message
    policy: Policy
    judgement: Judgement
    evidence: Evidence
    now: datetime


class Docket:
    """Decides inside the transaction, so that messages judged at once climb the ladder in turn."""

    def __init__(self, actions: Mapping[str, Action[Any]]) -> None:
        self._actions = actions

    async def enter(self, records: Records, charge: Charge) -> Case | None:
        """Make the message's case, or add to it. Returns the case if it is new."""
        message, now = charge.message, charge.now
        parts = await records.albums.add_part(message, now) if message.album else [message.id]
        case = await records.cases.about(message)
        repeated = case is not None and records.cases.has_text(case, charge.evidence.text)
        # An edit after the mode changed starts afresh: a case is in shadow mode wholly or not.
        if case and (repeated or (case.status == "shadow") == charge.policy.shadow):
            orders = [] if repeated else await _amend(records, charge, case)
            await records.jobs.add(case, self._jobs(case, orders, parts), now)
            return None
        decision = await _decide(records, charge, None)
        if decision.rule is None:
            return None
        case = await records.cases.add(charge.community, message, _ruling(charge, decision), now)
        await records.jobs.add(case, self._jobs(case, decision.orders, parts), now)
        return case

    def _jobs(self, case: Case, orders: Sequence[Order], parts: Sequence[str]) -> list[NewJob]:
        jobs = [self._actions[o.name].job(case, o) for o in orders if o.name != "delete"]
        if _asks(orders, "delete") or case.has("delete"):
            queued = {job.target for job in case.jobs if job.order.name == "delete"}
            delete = self._actions["delete"]
            jobs[:0] = [delete.job(case, _DELETE, target=p) for p in parts if p not in queued]
        if case.status == "shadow":
            unsent = [job for job in jobs if job.order.name != "escalate"]
            jobs = [replace(job, status="skipped", detail="Shadow mode.") for job in unsent]
            jobs += [] if case.jobs else [self._actions["escalate"].job(case, _ESCALATE)]
        return jobs


async def _decide(records: Records, charge: Charge, earlier: Case | None) -> Decision:
    standing = await records.members.standing(
        charge.community,
        charge.message.author.id,
        charge.now,
        without_case=earlier.id if earlier else 0,
    )
    facts = facts_of(charge.message, standing, charge.now, charge.judgement.risk_level)
    return decide(
        charge.policy, charge.judgement.verdicts, facts, earlier.strikes if earlier else 0
    )


async def _amend(records: Records, charge: Charge, case: Case) -> list[Order]:
    """Return what an edit, or another part of the album, calls for beyond what the case has."""
    decision = await _decide(records, charge, case)
    worst = max((severity(job.order) for job in case.jobs), default=severity(_DELETE))
    fresh = [
        order
        for order in decision.orders
        if (severity(order) > worst if order.name in SANCTIONS else not case.has(order.name))
    ]
    # A milder version must not take the place of the evidence that a deletion rests on.
    milder = case.has("delete") and not _asks(decision.orders, "delete")
    if decision.strikes <= case.strikes and (milder or not fresh):
        return []
    await records.cases.amend(case.id, _ruling(charge, decision, case))
    return fresh


def _asks(orders: Sequence[Order], name: str) -> bool:
    return any(order.name == name for order in orders)


def _ruling(charge: Charge, decision: Decision, earlier: Case | None = None) -> Ruling:
    escalated = _asks(decision.orders, "escalate")
    status: CaseStatus = "open" if escalated else earlier.status if earlier else "actioned"
    return Ruling(
        decision=decision,
        status="shadow" if charge.policy.shadow else status,
        evidence=replace(charge.evidence, findings=decision.findings),
        strikes_expire_at=charge.now + charge.policy.ladder.expire_after,
    )
