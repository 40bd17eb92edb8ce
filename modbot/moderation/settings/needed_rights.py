"""Which sanctions a change of settings brings about, since nobody may order what they cannot do."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from modbot.config.scope import Scope
from modbot.config.stored_layer import BLOCKLIST, blocklist_rule
from modbot.policy.decide import decide
from modbot.policy.risk import facts_about
from modbot.policy.rules import Rule
from modbot.values.chat import Member
from modbot.values.decisions import Order
from modbot.values.job_kinds import CHALLENGE, LOCKDOWN
from modbot.values.sanctions import Sanction
from modbot.values.standing import Standing
from modbot.values.verdicts import Verdict

_BLOCKED_WORD = Verdict(
    label="Custom", suggestion="Block", score=100, source=BLOCKLIST, source_kind="library"
)


def new_sanctions(before: Scope, after: Scope) -> set[Sanction]:
    """Those that the bot would impose for a cause for which it did not before."""
    known = list(_sanctions(before))
    return {sanction for cause, sanction in _sanctions(after) if (cause, sanction) not in known}


def named_sanctions(before: Sequence[Rule], after: Sequence[Rule], scope: Scope) -> set[Sanction]:
    """Those named by an own rule that is new, changed or given more to match, in shadow too."""

    def is_as_before(rule: Rule) -> bool:
        if rule not in before:
            return False
        # A verdict meets only the first rule that matches, so one above may have spared members.
        was_above, is_above = before[: before.index(rule)], after[: after.index(rule)]
        spared = (x for x in was_above if x.when.needs_verdict and rule.when.needs_verdict)
        return all(x in is_above for x in spared)

    return {x for rule in after if not is_as_before(rule) for x in _imposed(rule.do, scope)}


def removals_for_blocked_word(scope: Scope, now: datetime) -> set[Sanction]:
    """The kick or ban that a blocked word can lead to. Blocking `the` would then empty a group."""
    decision = decide(scope.policy, [_BLOCKED_WORD], facts_about(Member(id=""), Standing(), now))
    if decision.shadow:
        return set()
    steps = scope.policy.ladder.steps if decision.strikes else ()
    orders = [*decision.orders, *(order for step in steps for order in step.do)]
    return set(_imposed(orders, scope)) - {"mute"}


def _sanctions(scope: Scope) -> Iterator[tuple[object, Sanction]]:
    """Each sanction that the bot can impose by itself, with its cause."""
    policy = scope.policy
    if policy.shadow:
        return
    ladder = [order for step in policy.ladder.steps for order in step.do]
    for step in policy.ladder.steps:
        yield from ((step, sanction) for sanction in _imposed(step.do, scope))
    for rule in policy.rules:
        # What `/block` may lead to is weighed by itself.
        if rule.mode == "enforce" and rule is not blocklist_rule():
            orders = [*rule.do, *(ladder if rule.strikes else ())]
            yield from ((rule, sanction) for sanction in _imposed(orders, scope))
    for newcomers in {"off": (), "risky": ("risky",), "always": ("risky", "others")}[scope.gate]:
        yield from ((newcomers, sanction) for sanction in _of_the_gate(scope))


def _imposed(orders: Iterable[Order], scope: Scope) -> Iterator[Sanction]:
    for order in orders:
        if order.kind.imposes:
            yield order.kind.imposes
        elif order.kind in (CHALLENGE, LOCKDOWN):
            yield from _of_the_gate(scope)


def _of_the_gate(scope: Scope) -> tuple[Sanction, ...]:
    return ("mute", "kick") if scope.challenge.at_deadline == "kick" else ("mute",)
