"""The check for a rule that mutes, kicks or bans on a mere Review without saying so."""

from collections.abc import Iterator, Sequence

from modbot.config.document import Location
from modbot.config.warnings.labels import NEVER_REVIEW
from modbot.config.warnings.rule_layers import RuleLayers
from modbot.policy.rules import Rule
from modbot.values.sanctions import SANCTIONS

_NEVER_REVIEW = {
    name for full in NEVER_REVIEW for name in (full.lower(), full.lower().split("/")[1])
}


def sanctions_on_review(checked: RuleLayers) -> Iterator[tuple[Location, str]]:
    for location, layer in checked.layers.items():
        for index, rule in enumerate(layer.rules):
            if not _meets_review_unsaid(rule, layer.rules[:index]):
                continue
            first_steps = checked.scope_at(location).policy.ladder.climb(0, rule.strikes)
            names = [order.name for order in (*rule.do, *first_steps) if order.name in SANCTIONS]
            if names:
                doubt = "a hit in an image or a link preview" if rule.when.library else "a doubt"
                problem = (
                    f"the rule '{rule.name}' also {names[0]}s on a Review, which is only {doubt}; "
                    "add `suggestion: Block`, or `suggestion: [Review, Block]` if you mean it"
                )
                yield (*location, "rules", index, "when"), problem


def _meets_review_unsaid(rule: Rule, earlier: Sequence[Rule]) -> bool:
    when = rule.when
    if "suggestion" in when.model_fields_set or when.likely is not None or not when.needs_verdict:
        return False
    if any(names and _NEVER_REVIEW.issuperset(names) for names in (when.label, when.sub_label)):
        return False
    reviews = when.model_copy(update={"suggestion": ("Review",)})
    return not any(other.mode == "enforce" and other.when.covers(reviews) for other in earlier)
