"""The functions that turn verdicts and facts about a member into a decision."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta

from modbot.policy.conditions import Given, Reads
from modbot.policy.rules import Policy, Rule
from modbot.values.decisions import Decision, Finding, Order
from modbot.values.job_kinds import DELETE, ESCALATE, LOG, WARN
from modbot.values.sanctions import SANCTIONS
from modbot.values.standing import Facts
from modbot.values.verdicts import SELF_HARM, Verdict


def decide(policy: Policy, verdicts: Sequence[Verdict], facts: Facts, earned: int = 0) -> Decision:
    """Match each verdict to its first rule, merge what they ask for, and climb the ladder.

    `earned` is what an earlier version of the same message has already cost the member.
    """
    findings = tuple(each for verdict in verdicts for each in _match(policy, verdict, facts))
    enforced = tuple(finding for finding in findings if not finding.shadow)
    if not any(finding.acts for finding in findings):
        judged = (verdict for verdict in verdicts if not verdict.is_of_rule)
        gravest = max(judged, key=_gravity_unless_pass, default=Verdict())
        return Decision(verdict=gravest, total_strikes=facts.strikes, findings=findings)
    if not policy.shadow and any(finding.acts for finding in enforced):
        return replace(_decision_from(policy, enforced, facts, earned), findings=findings)
    decision = _decision_from(policy, findings, facts, earned)
    return replace(decision, strikes=0, total_strikes=facts.strikes, shadow=True, provisional=False)


def decide_by_hand(policy: Policy, finding: Finding, facts: Facts, earned: int = 0) -> Decision:
    """Take a moderator's finding as it stands, in shadow mode too, and add the ladder's step."""
    return _decision_from(policy, (finding,), facts, earned)


def _decision_from(
    policy: Policy, findings: tuple[Finding, ...], facts: Facts, earned: int
) -> Decision:
    strikes = max(earned, *(finding.strikes for finding in findings))
    orders = [order for finding in findings for order in finding.orders]
    if facts.member.kind == "webhook":
        strikes = 0
        orders = [order for order in orders if not (order.kind is WARN or order.kind.imposes)]
    orders += policy.ladder.climb(facts.strikes + earned, facts.strikes + strikes)
    deciding = max(findings, key=lambda finding: (finding.acts, _cost_to_member(finding)))
    return Decision(
        verdict=deciding.verdict,
        rule=deciding.rule,
        orders=_merge(orders),
        strikes=strikes,
        total_strikes=facts.strikes + strikes,
        findings=findings,
        provisional=deciding.provisional,
    )


def severity(order: Order) -> tuple[int, timedelta]:
    """A sort key: ban over kick over mute over anything else, then the longer."""
    if order.name not in SANCTIONS:
        return 0, timedelta()
    return SANCTIONS.index(order.name) + 1, order.length or timedelta.max


def _match(policy: Policy, verdict: Verdict, facts: Facts) -> Iterator[Finding]:
    subjects: dict[Reads, object] = {"member": facts, "history": (verdict, facts)}
    if verdict.is_of_rule:
        # The verdict itself says that the rule's other conditions hold.
        for rule, conditions in policy.message_rules:
            if rule.name == verdict.source and _hold(conditions, subjects):
                yield _finding(rule, verdict)
        return
    subjects |= {"verdict": verdict, **policy.subjects_of(facts.message, facts.at)}
    # A verdict that feedback has cleared meets no rule, and is kept for its reason.
    is_cleared = verdict.case and not verdict.objects
    # A rule for any verdict was written for offences, and this one is none.
    needs_help = verdict.label == SELF_HARM and verdict.source == "local"
    for rule, conditions in () if is_cleared else policy.verdict_rules:
        if _hold(conditions, subjects) and (rule.when.label or not needs_help):
            if rule.provisional and not _would_delete_if_certain(policy, verdict, facts):
                continue
            shadow = rule.mode == "shadow"
            if needs_help:
                yield Finding(verdict, rule.name, _harmless(rule.do), shadow=shadow)
            else:
                yield _finding(rule, verdict)
            if not shadow:
                return
    if verdict.objects or is_cleared:
        yield Finding(verdict)


def _hold(conditions: Iterable[Given], subjects: Mapping[Reads, object]) -> bool:
    """Of those that read one of the subjects. Where a subject is None, nothing holds of it."""
    for _, condition, value in conditions:
        if condition.reads in subjects:
            subject = subjects[condition.reads]
            if subject is None or not condition.test(value, subject):
                return False
    return True


def _finding(rule: Rule, verdict: Verdict) -> Finding:
    shadow = rule.mode == "shadow"
    return Finding(verdict, rule.name, rule.do, rule.strikes, shadow, rule.provisional, rule.say)


def _gravity_unless_pass(verdict: Verdict) -> tuple[int, int]:
    """As `gravity`, but among passes the first wins: it is the provider's overall answer."""
    return verdict.gravity if verdict.objects else (0, 0)


def _cost_to_member(
    finding: Finding,
) -> tuple[tuple[int, timedelta], int, bool, bool, bool, tuple[int, int]]:
    """A sort key. The finding that costs the member most is the one to explain to them."""
    return (
        max(map(severity, finding.orders), default=(0, timedelta())),
        finding.strikes,
        any(order.kind is DELETE for order in finding.orders),
        # Its warning must not go out under the name of a rule that only asks the moderators.
        finding.verdict.is_of_rule and any(order.kind is WARN for order in finding.orders),
        not finding.verdict.is_of_rule,
        finding.verdict.gravity,
    )


def _would_delete_if_certain(policy: Policy, verdict: Verdict, facts: Facts) -> bool:
    """Where an operator's rule lets a Block stay up, a mere Review must not fare worse."""
    if verdict.suggestion == "Block":
        return True
    findings = _match(policy, replace(verdict, suggestion="Block"), facts)
    rules = [finding for finding in findings if finding.rule and not finding.shadow]
    return not rules or any(order.kind is DELETE for order in rules[0].orders)


def _harmless(orders: Sequence[Order]) -> tuple[Order, ...]:
    """The orders, with any that would punish, hold or log the member turned into `escalate`."""
    return tuple(
        Order(ESCALATE.name) if order.kind.stops_in_shadow or order.kind is LOG else order
        for order in orders
    )


def _merge(orders: Iterable[Order]) -> tuple[Order, ...]:
    """Each action once, and only the severest sanction."""
    merged: dict[str, Order] = {}
    for order in orders:
        slot = "sanction" if order.name in SANCTIONS else order.name
        if slot not in merged or severity(order) > severity(merged[slot]):
            merged[slot] = order
    return tuple(merged.values())
