"""The check for a rule whose conditions never hold, or are all met by an earlier rule."""

from collections.abc import Iterator, Sequence

from modbot.config.document import Location
from modbot.config.load import Config
from modbot.config.schema import Layer
from modbot.policy.conditions import AgeLimit, When
from modbot.policy.rules import Rule
from modbot.values.chat import platform_of
from modbot.values.verdicts import SELF_HARM

_LISTS = ("label", "sub_label", "suggestion", "keyword", "role")
_SOURCES = ("library", "provider")
_EXACT = ("edited", "likely", "posts", "nth_repeat")
_MINIMUMS = ("min_score", "min_strikes", "min_waiting", "risk_level")


def unreachable_rules(config: Config) -> Iterator[tuple[Location, str]]:
    layers = dict(config.file.layers())
    for location, layer in layers.items():
        # A rule meets the settings of the levels around it, and of those inside it.
        related = [
            other for at, other in layers.items() if at[: len(location)] == location[: len(at)]
        ]
        for index, rule in enumerate(layer.rules):
            if cause := _why_never(rule, layer.rules[:index], related, location):
                problem = f"the rule '{rule.name}' can never match: {cause}"
                yield (*location, "rules", index), problem


def _why_never(
    rule: Rule, earlier: Sequence[Rule], layers: Sequence[Layer], location: Location
) -> str | None:
    when = rule.when
    for other in earlier:
        if other.mode == "enforce" and covers(other.when, when):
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
    if location and platform_of(str(location[1])) == "telegram":
        if when.role:
            return "Telegram has no roles"
        if when.account_age and not when.account_age.over:
            return "Telegram does not tell an account's age"
    return None


def _a_library_fits(when: When, layers: Sequence[Layer]) -> bool:
    if not {"*", "links", "moderators"}.isdisjoint(when.library):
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


def covers(wide: When, narrow: When) -> bool:
    """Whether `wide` holds wherever `narrow` does."""

    def includes(key: str, *wildcards: str) -> bool:
        outer, inner = set(getattr(wide, key)), set(getattr(narrow, key))
        return not outer or (bool(inner) and (inner <= outer or not outer.isdisjoint(wildcards)))

    if not wide.label and any(name.startswith(SELF_HARM.casefold()) for name in narrow.label):
        return False  # From `local`, it matches only a rule that names it.
    return (
        all(includes(key) for key in _LISTS)
        and all(includes(key, "*") for key in _SOURCES)
        and all(getattr(wide, key) <= getattr(narrow, key) for key in _MINIMUMS)
        and _age_covers(wide.account_age, narrow.account_age)
        and _age_covers(wide.member_age, narrow.member_age)
        and all(getattr(wide, key) in (None, getattr(narrow, key)) for key in _EXACT)
    )


def _age_covers(wide: AgeLimit | None, narrow: AgeLimit | None) -> bool:
    if wide is None or narrow is None:
        return wide is None
    if wide.over != narrow.over:
        return False
    return wide.length <= narrow.length if wide.over else wide.length >= narrow.length
