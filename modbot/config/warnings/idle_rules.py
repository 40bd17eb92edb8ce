"""The check for a rule on the message that does nothing, and for a `say` that nobody hears."""

from collections import Counter
from collections.abc import Iterator

from modbot.config.document import Location
from modbot.config.warnings.rule_layers import RuleLayers
from modbot.values.job_kinds import ESCALATE, WARN

_NO_EXCUSE = (
    "a rule on the message with an empty `do` lets nothing through; "
    "to switch another rule off here, give this one its name"
)
_UNSAID = "nobody will see this sentence; add `warn` to the rule's `do`"


def idle_rules(checked: RuleLayers) -> Iterator[tuple[Location, str]]:
    layers = checked.layers
    names = Counter(rule.name for layer in layers.values() for rule in layer.rules)
    for location, layer in layers.items():
        for index, rule in enumerate(layer.rules):
            here = (*location, "rules", index)
            if not (rule.when.needs_verdict or rule.do or rule.strikes or names[rule.name] > 1):
                yield here, _NO_EXCUSE
            tells = any(x.kind in (WARN, ESCALATE) or x.kind.imposes for x in rule.do)
            if rule.say and not (tells or rule.strikes):
                yield (*here, "say"), _UNSAID
