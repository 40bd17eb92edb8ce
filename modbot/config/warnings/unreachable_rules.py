"""The check for a rule whose conditions never hold, or are all met by an earlier rule."""

from collections.abc import Iterator, Sequence

from modbot.config.document import Location
from modbot.config.name_checks import BUILT_IN_LIBRARIES
from modbot.config.schema import Layer
from modbot.config.warnings.rule_layers import RuleLayers
from modbot.policy.conditions import When
from modbot.policy.rules import Rule
from modbot.values.chat import platform_of


def unreachable_rules(checked: RuleLayers) -> Iterator[tuple[Location, str]]:
    layers = checked.layers
    for location, layer in layers.items():
        # A rule meets the settings of the levels around it, and of those inside it.
        related = [
            other for at, other in layers.items() if at[: len(location)] == location[: len(at)]
        ]
        for index, rule in enumerate(layer.rules):
            if cause := _why_never(
                rule, layer.rules[:index], related, checked.community_at(location)
            ):
                problem = f"the rule '{rule.name}' can never match: {cause}"
                yield (*location, "rules", index), problem


def _why_never(
    rule: Rule, earlier: Sequence[Rule], layers: Sequence[Layer], community: str
) -> str | None:
    when = rule.when
    for other in earlier:
        if other.mode == "enforce" and other.when.covers(when):
            return f"'{other.name}' comes first and matches all that it would"
    if not when.suggestion:
        return "its list of suggestions is empty"
    if when.library and when.provider:
        return "a verdict comes from a library or from a provider, never from both"
    providers = {"local", "*", *(spec.name for layer in layers for spec in layer.providers)}
    if when.provider and providers.isdisjoint(when.provider):
        return f"the provider {when.provider[0]} is not among `providers`"
    if when.library and not _a_library_fits(when, layers):
        return "no library of that name gives such a verdict here"
    return when.why_never_on(platform_of(community)) if community else None


def _a_library_fits(when: When, layers: Sequence[Layer]) -> bool:
    if not {"*", *BUILT_IN_LIBRARIES}.isdisjoint(when.library):
        return True
    return any(
        name.casefold() in when.library
        and library.suggestion in when.suggestion
        and (
            not when.label or library.label.casefold() in {x.partition("/")[0] for x in when.label}
        )
        and (not when.sub_label or library.sub_label.casefold() in when.sub_label)
        for layer in layers
        for name, library in layer.libraries.items()
    )
