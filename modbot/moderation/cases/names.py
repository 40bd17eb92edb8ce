"""Writes the case about a member's name or bio, or about an inline bot's name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from modbot.moderation.cases.case_input import CaseInput
from modbot.moderation.cases.orders import asks_for, queue_orders
from modbot.moderation.cases.reread import reread
from modbot.moderation.gate.transitions import (
    GATE,
    Arrival,
    case_of,
    hold_at_gate,
    unpassed_challenge,
)
from modbot.policy.decide import decide
from modbot.store.cases import CaseContent
from modbot.store.store import Transaction
from modbot.values.cases import INLINE_BOT_NAME, MEMBER_NAME, Case, CaseStatus
from modbot.values.decisions import Decision, Order
from modbot.values.job_kinds import (
    BAN,
    CHALLENGE,
    DECLINE_REQUEST,
    DELETE,
    ESCALATE,
    KICK,
    REFRESH_CARDS,
)
from modbot.values.verdicts import Verdict

_ASK = Order(ESCALATE.name)


class NameRecording:
    """One attempt to store the outcome for a member's name and bio, each with its verdicts."""

    subject = MEMBER_NAME

    def __init__(
        self,
        texts: Mapping[str, Sequence[Verdict]],
        arrival: Arrival,
        *,
        is_repeat: bool,
        is_approved: bool,
    ) -> None:
        self._texts = texts
        self._arrival = arrival
        self._is_repeat = is_repeat
        self._is_approved = is_approved
        self.replaces_gate = False
        """Whether the member has been held or turned away, so that the gate has nothing to add."""

    async def __call__(self, tx: Transaction, given: CaseInput) -> Case | None:
        """Returns the case if it is new. A text that has had a case never gets another."""
        self.replaces_gate = False
        earlier = await tx.cases.about_names(given.community, given.message.author.id)
        fresh = {}
        for text, verdicts in self._texts.items():
            is_trial = decide(given.policy, verdicts, given.facts).shadow
            own = (x for x in earlier if tx.cases.names(x, text))
            if (case := next((x for x in own if is_trial or x.status != "shadow"), None)) is None:
                fresh[text] = verdicts
            elif await self._turn_away_again(tx, case):
                return None
        return await self._add(tx, given, fresh) if fresh else None

    async def _turn_away_again(self, tx: Transaction, case: Case) -> bool:
        """Whoever was removed for a name cannot come back under it, unless somebody lets them."""
        arrival = self._arrival
        if case.is_void or case.status == "shadow":
            return False
        by_rule = any(asks_for(each.orders, KICK) for each in case.findings if not each.shadow)
        removes = case.status == "confirmed" or by_rule
        if self._is_repeat or any(job.status == "due" for job in case.jobs_of(KICK)):
            self.replaces_gate = removes or case.has(BAN)
        elif removes and not arrival.scope.policy.shadow and await self._is_stranger(tx):
            await queue_orders(tx, case, [self._fitted(Order(KICK.name))], arrival.now)
            self.replaces_gate = True
        return self.replaces_gate

    async def _add(
        self, tx: Transaction, given: CaseInput, texts: Mapping[str, Sequence[Verdict]]
    ) -> Case | None:
        standing, arrival = await given.standing(tx), self._arrival
        verdicts = [verdict for each in texts.values() for verdict in each]
        decision = decide(given.policy, verdicts, given.facts_with(standing))
        if decision.rule is None:
            return None
        orders = [self._fitted(order) for order in decision.orders if order.kind is not DELETE]
        removes = any(order.kind in (KICK, BAN, DECLINE_REQUEST) for order in orders)
        holds = False
        if asks_for(orders, CHALLENGE) and not decision.shadow:
            orders = [order for order in orders if order.kind is not CHALLENGE]
            holds = not removes and await self._may_hold(tx)
            orders += [] if holds or removes else [_ASK]
        # A rule for messages too may only delete, and a name cannot be deleted.
        orders = list(dict.fromkeys(orders if orders or holds else [_ASK]))
        first, *others = texts
        evidence = replace(given.evidence, text=first, earlier=tuple(others))
        decision = replace(decision, orders=tuple(orders), provisional=False)
        status = _status(decision, "held" if holds else "actioned")
        content = replace(given, evidence=evidence).content(decision, standing, status)
        if status == "open" and (case := await _take_over(tx, given, content, self.subject)):
            return case
        case = await tx.cases.add(
            given.community, given.message, content, given.now, subject=self.subject
        )
        await queue_orders(tx, case, orders, given.now)
        if holds:
            await hold_at_gate(tx, arrival, case)
        self.replaces_gate = holds or (removes and not decision.shadow)
        return case

    def _fitted(self, order: Order) -> Order:
        """Somebody who only asks to join cannot be kicked."""
        declines = order.kind is KICK and self._arrival.occasion == "request"
        return Order(DECLINE_REQUEST.name) if declines else order

    async def _may_hold(self, tx: Transaction) -> bool:
        arrival = self._arrival
        earlier = await unpassed_challenge(tx, arrival.community, arrival.message.author.id)
        has_gate = arrival.can_hold and arrival.scope.gate != "off"
        return has_gate and not earlier and await self._is_stranger(tx)

    async def _is_stranger(self, tx: Transaction) -> bool:
        """False for one who is trusted, is no person, or was let in by an administrator."""
        arrival, member = self._arrival, self._arrival.message.author
        standing = await tx.members.standing(arrival.community, member.id, arrival.now)
        return member.kind == "user" and standing.pin != 0 and not self._is_approved


async def record_inline_bot(tx: Transaction, given: CaseInput) -> Case | None:
    """The name is not the member's own, so it can cost them the message and nothing more."""
    decision = decide(given.policy, given.judgement.verdicts, given.facts)
    orders = (
        _ASK if order.kind.stops_in_shadow and order.kind is not DELETE else order
        for order in decision.orders
        if not order.step
    )
    decision = replace(
        decision,
        orders=tuple(dict.fromkeys(orders)) or (_ASK,),
        strikes=0,
        total_strikes=given.facts.strikes,
        provisional=False,
    )
    message, deletes = given.message, asks_for(decision.orders, DELETE)
    for case in await tx.cases.about_inline_bot(given.community, given.evidence.text):
        is_covered = not deletes or case.message == message.id
        if case.is_void or (is_covered and (decision.shadow or case.status != "shadow")):
            return None
    if deletes and message.content:  # An appeal gives it back.
        given = replace(given, evidence=replace(given.evidence, earlier=(message.content,)))
    content = given.content(decision, await given.standing(tx), _status(decision, "actioned"))
    case = await tx.cases.add(given.community, message, content, given.now, subject=INLINE_BOT_NAME)
    await queue_orders(tx, case, decision.orders, given.now)
    return case


def _status(decision: Decision, otherwise: CaseStatus) -> CaseStatus:
    if decision.shadow:
        return "shadow"
    return "open" if asks_for(decision.orders, ESCALATE) else otherwise


async def _take_over(
    tx: Transaction, given: CaseInput, content: CaseContent, subject: str
) -> Case | None:
    """Put this in the case of a member whom the gate holds, so that one card decides both."""
    challenge = await unpassed_challenge(tx, given.community, given.message.author.id)
    if challenge is None:
        return None
    case = await case_of(tx, challenge)
    if case.rule != GATE or case.status not in ("held", "open"):
        return None
    await tx.cases.amend(case, content, subject=subject)
    orders = [
        Order(REFRESH_CARDS.name) if order.kind is ESCALATE and case.has(ESCALATE) else order
        for order in content.decision.orders
    ]
    case = await reread(tx, case)
    await queue_orders(tx, case, orders, given.now)
    return case
