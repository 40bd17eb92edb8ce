"""The decision itself."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

from modbot.policy.conditions import Facts
from modbot.policy.rules import Policy
from modbot.values.decisions import Decision, Finding, Order
from modbot.values.sanctions import SANCTIONS
from modbot.values.verdicts import Verdict


def decide(policy: Policy, verdicts: Sequence[Verdict], facts: Facts, earned: int = 0) -> Decision:
    """Match each verdict to its first rule, merge what they ask for, and climb the ladder.

    `earned` is what an earlier version of the same message has already cost the member.
    """
    findings = tuple(
        finding for verdict in verdicts if (finding := _match(policy, verdict, facts)) is not None
    )
    acting = [finding for finding in findings if finding.acts]
    if not acting:
        gravest = max(verdicts, key=_telling, default=Verdict())
        return Decision(verdict=gravest, total_strikes=facts.strikes, findings=findings)

    strikes = max(earned, *(finding.strikes for finding in acting))
    orders = [order for finding in acting for order in finding.orders]
    if facts.member.kind == "webhook":
        strikes = 0
        orders = [order for order in orders if order.name not in ("warn", *SANCTIONS)]
    orders += policy.ladder.climb(facts.strikes + earned, facts.strikes + strikes)
    if policy.shadow:
        strikes = 0
    deciding = max(acting, key=_weight)
    return Decision(
        verdict=deciding.verdict,
        rule=deciding.rule,
        orders=_merge(orders),
        strikes=strikes,
        total_strikes=facts.strikes + strikes,
        findings=findings,
    )


def severity(order: Order) -> tuple[int, timedelta]:
    """A sort key: ban over kick over mute over anything else, then the longer."""
    if order.name not in SANCTIONS:
        return 0, timedelta()
    return SANCTIONS.index(order.name) + 1, order.length or timedelta.max


def _match(policy: Policy, verdict: Verdict, facts: Facts) -> Finding | None:
    for rule in policy.rules:
        if rule.when.holds(verdict, facts):
            return Finding(verdict, rule.name, rule.do, rule.strikes)
    return None if verdict.suggestion == "Pass" else Finding(verdict)


def _telling(verdict: Verdict) -> tuple[int, int]:
    """As `gravity`, but among passes the first wins: it is the provider's overall answer."""
    return (0, 0) if verdict.suggestion == "Pass" else verdict.gravity


def _weight(finding: Finding) -> tuple[tuple[int, timedelta], int, bool, tuple[int, int]]:
    """The finding that costs the member most is the one to explain to them."""
    return (
        max(map(severity, finding.orders), default=(0, timedelta())),
        finding.strikes,
        any(order.name == "delete" for order in finding.orders),
        finding.verdict.gravity,
    )


def _merge(orders: Iterable[Order]) -> tuple[Order, ...]:
    """Each action once, and only the severest sanction."""
    merged: dict[str, Order] = {}
    for order in orders:
        slot = "sanction" if order.name in SANCTIONS else order.name
        if slot not in merged or severity(order) > severity(merged[slot]):
            merged[slot] = order
    return tuple(merged.values())
