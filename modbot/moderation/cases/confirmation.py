"""What follows when a moderator confirms a case."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from modbot.judging.feedback.verdicts import flagged
from modbot.moderation.cases.case_input import CaseInput, case_input_of
from modbot.moderation.cases.feedback import REPORT
from modbot.moderation.cases.name_decisions import confirm_name
from modbot.moderation.cases.orders import new_to, queue_orders
from modbot.moderation.cases.provisional import end_waiting_mute
from modbot.moderation.gate.risk_overrides import distrust_held_member
from modbot.policy.decide import decide, decide_by_hand, severity
from modbot.policy.rules import Policy
from modbot.store.cases import CaseContent
from modbot.store.store import Transaction
from modbot.values.cases import Case, Job, Remark
from modbot.values.decisions import Decision, Finding, Order
from modbot.values.job_kinds import DELETE, ESCALATE, LOG, MUTE, REFRESH_CARDS, WARN
from modbot.values.verdicts import SELF_HARM


async def confirm_case(
    tx: Transaction, case: Case, policy: Policy, by: Remark, now: datetime, *, punish: bool = True
) -> Sequence[Order]:
    """Do what the policy would have done had the verdicts been certain. Returns those orders.

    Without `punish` there is no strike, warning or sanction, since another case has earned those.
    """
    orders: Sequence[Order] = ()
    if case.is_waiting:
        await end_waiting_mute(tx, case, policy, now)
    if case.is_about_name or case.is_about_account:
        orders = await confirm_name(tx, case, now)
    elif challenge := await tx.challenges.of_case(case.id):
        orders = [await distrust_held_member(tx, challenge, case, now)]
    # A case that was escalated beside its outcome, as by a ladder step, needs nothing more.
    elif case.is_only_doubted:
        content = await _as_certain(tx, case_input_of(case, policy, now), case)
        content = content if punish else _unpunished(content, case)
        await tx.cases.amend(case, content if case.evidence else replace(content, evidence=None))
        orders = _still_to_do(case, content.decision)
    elif case.has(DELETE) and not case.did(DELETE):
        orders = [Order(DELETE.name)]
    await tx.cases.set_status(case, "confirmed", by)
    refresh = Order(REFRESH_CARDS.name)
    await queue_orders(tx, case, [*orders, refresh], now, changed_message=case.message)
    return orders


async def cost_if_confirmed(
    tx: Transaction, case: Case, policy: Policy, now: datetime
) -> tuple[tuple[int, timedelta], int, int, int]:
    """A sort key for choosing, of several cases, the one that is to be punished."""
    decision = (await _as_certain(tx, case_input_of(case, policy, now), case)).decision
    sanctions = (severity(order) for order in decision.orders if not order.step)
    return max(sanctions, default=(0, timedelta())), case.strikes, decision.strikes, case.score


def _unpunished(content: CaseContent, case: Case) -> CaseContent:
    decision = content.decision
    orders = tuple(x for x in decision.orders if not (x.kind is WARN or x.kind.imposes or x.step))
    total = decision.total_strikes - decision.strikes + case.strikes
    milder = replace(decision, orders=orders, strikes=case.strikes, total_strikes=total)
    return replace(content, decision=milder)


def _still_to_do(case: Case, decision: Decision) -> list[Order]:
    """The orders that are new, or whose earlier job no longer serves."""

    def serves(job: Job) -> bool:
        if job.kind is WARN:  # It said nothing of this strike.
            return job.status == "due" or decision.strikes <= case.strikes
        if job.kind is DELETE:
            return job.status != "failed"
        return not (job.kind is MUTE and case.provisional)  # It has just been ended.

    return new_to(replace(case, jobs=tuple(filter(serves, case.jobs))), decision.orders)


async def _as_certain(tx: Transaction, given: CaseInput, case: Case) -> CaseContent:
    standing = await given.standing(tx, case)
    facts = given.facts_with(standing)
    # A message costs its strikes once, also where a moderator's /warn has answered it already.
    history = await tx.cases.of_member(case.community, case.member)
    same_message = [
        c for c in history if c.id != case.id and (c.room, c.message) == (case.room, case.message)
    ]
    paid = min(facts.strikes, sum(other.strikes for other in same_message))
    facts, earned = replace(facts, strikes=facts.strikes - paid), case.strikes + paid
    enforced = tuple(
        rule for rule in given.policy.rules if rule.mode == "enforce" and not rule.provisional
    )
    policy = replace(given.policy, rules=enforced, shadow=False)
    doubted = [v for v in given.judgement.verdicts if v.source != REPORT and v.label != SELF_HARM]
    # A rule on the message has had its effect. What the moderator answers is the doubt beside it.
    doubted = [v for v in doubted if not v.is_of_rule] or doubted
    certain = [replace(v, suggestion="Block") for v in doubted]
    decision = decide(policy, certain or [flagged("confirmed by a moderator")], facts, earned)
    if all(order.kind in (ESCALATE, LOG) for order in decision.orders):
        # The policy only asks, and the moderator has answered.
        plain = (Order(DELETE.name), Order(WARN.name))
        verdict = certain[0] if certain and not decision.findings else decision.verdict
        name = decision.rule or case.rule
        say = next((rule.say for rule in given.policy.rules if rule.name == name), "")
        finding = Finding(verdict, name, plain, 1, say=say)
        decision = decide_by_hand(policy, finding, facts, earned)
    orders = tuple(order for order in decision.orders if order.kind is not ESCALATE)
    decision = replace(decision, orders=orders, strikes=decision.strikes - paid)
    return given.content(decision, standing, "confirmed")
