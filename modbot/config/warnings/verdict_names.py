"""The check for a rule's labels and keywords that no verdict will have."""

from collections.abc import Iterator
from difflib import get_close_matches

from modbot.config.document import Location
from modbot.config.warnings import labels
from modbot.config.warnings.rule_layers import RuleLayers
from modbot.policy.conditions import When
from modbot.policy.libraries.matcher import LibraryMatcher
from modbot.policy.libraries.pasted_lists import items_in
from modbot.policy.libraries.settings import LinkSettings
from modbot.policy.rules import Rule
from modbot.text.nearest_name import nearest_name

_Label = tuple[str, str]
"""A label, and a sub-label that may be empty."""

_A_SLIP = 0.8  # The likeness from which an unknown name is a typo rather than a service's own.
_ONE_NAME = "'{}' is read as one name; write a list as [one, two]"


def unknown_verdict_names(checked: RuleLayers) -> Iterator[tuple[Location, str]]:
    for location, layer in checked.layers.items():
        for index, rule in enumerate(layer.rules):
            here = (*location, "rules", index, "when")
            has_plugin, has_remote = _other_sources(checked, rule.when)
            if has_plugin:  # It may give any label and any keyword.
                continue
            known = _known_labels(checked, has_remote)
            for key in ("label", "sub_label", "keyword"):
                for at, typed in checked.document.values_at((*here, key)).items():
                    if key != "keyword":
                        problem = _label_problem(key, typed, rule.when, known, has_remote)
                    else:
                        problem = None if has_remote else _keyword_problem(typed, rule, checked)
                    if problem:
                        yield at, problem


def _other_sources(checked: RuleLayers, when: When) -> tuple[bool, bool]:
    """Whether a plugin's verdict can reach the rule, and whether a remote provider's can."""
    if when.library:
        return False, False
    layers = checked.layers.values()
    specs = [spec for layer in layers for spec in layer.providers]
    if not when.provider:
        specs += [spec for layer in layers for spec in layer.detectors.values() if spec]
        specs += [spec for layer in layers for spec in layer.features.values() if spec]
    elif "*" not in when.provider:
        specs = [spec for spec in specs if spec.name.casefold() in when.provider]
    return (
        any(not spec.is_built_in or spec.plugin.kind == "feature" for spec in specs),
        any(spec.plugin.kind == "provider" and spec.name != "local" for spec in specs),
    )


def _known_labels(checked: RuleLayers, has_remote: bool) -> list[_Label]:
    known = [(label, sub) for label, subs in labels.OWN.items() for sub in ("", *subs)]
    known += [(each.settings.label, each.settings.sub_label) for each in checked.libraries]
    return known + [(label, "") for label in labels.REMOTE if has_remote]


def _label_problem(
    key: str, typed: str, when: When, known: list[_Label], has_remote: bool
) -> str | None:
    wanted = typed.casefold()
    names = {name.casefold(): name for pair in known for name in (pair[0], _joined(pair))}
    subs = {sub.casefold(): _joined((label, sub)) for label, sub in known if sub}
    if key == "label" and wanted in names:
        return None
    if key == "sub_label" and (wanted in subs or not wanted):
        fitting = [pair for pair in known if pair[1].casefold() == wanted]
        fits = {name.casefold() for pair in fitting for name in (pair[0], _joined(pair))}
        if has_remote or not when.label or not fits.isdisjoint(when.label):
            return None
        return f"no verdict has both this label and '{typed}'; {_write(_joined(fitting[0]))}"
    if len(items_in(typed)) > 1:
        return _ONE_NAME.format(typed)
    meant = subs | names
    first, _, last = wanted.rpartition("/")
    # A service may use any known name as a sub-label, under any label.
    is_a_sub_label = first in names if key == "label" else not first
    if has_remote and is_a_sub_label and last in meant:
        return None
    close = get_close_matches(last, meant, 1, _A_SLIP)
    if not (close or (has_remote and first in names)):
        close = get_close_matches(wanted, meant, 1, _A_SLIP)
    problem = f"no verdict is known to have the {key.replace('_', '-')} '{typed}'"
    if close:
        return f"{problem}; {_write(meant[close[0]])}"
    if has_remote:
        return None
    choices = [pair[key == "sub_label"] for pair in known]
    return f"{problem}; {nearest_name(typed, filter(None, choices))}"


def _keyword_problem(typed: str, rule: Rule, checked: RuleLayers) -> str | None:
    when = rule.when
    # `local` names keywords too, and these rules are plainly about its verdicts.
    if not when.library and (when.provider or when.label or when.sub_label or not rule.do):
        return None
    libraries = [
        library
        for library in checked.libraries
        if not when.library or {"*", library.name.casefold()} & set(when.library)
    ]
    verdicts = LibraryMatcher(libraries, LinkSettings(block_invites=True)).check(typed)
    listed = [keyword for verdict in verdicts for keyword in verdict.keywords]
    if typed.casefold() in map(str.casefold, listed) or any(x.settings.patterns for x in libraries):
        return None
    if len(items_in(typed)) > 1:
        return _ONE_NAME.format(typed)
    if listed:
        return f"a verdict names the entry as it is listed; did you mean '{listed[0]}'?"
    return (
        f"`keyword` does not search messages, and no library lists '{typed}'; "
        "add it to the `words` of one under `libraries`"
    )


def _joined(label: _Label) -> str:
    return "/".join(filter(None, label))


def _write(label: str) -> str:
    return f"did you mean `label: {label}`?"
