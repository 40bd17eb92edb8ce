"""All of a community's stored settings as they stand in a form, and the document that they make."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self, get_args

from modbot.config.locales.catalogue import Catalogue
from modbot.config.stored_settings import (
    LONGEST_ENTRY,
    MOST_ENTRIES,
    SettingsDocument,
    is_valid,
)
from modbot.config.typed_rules import LineProblem, TypedRules, problems_in, rules_as_yaml
from modbot.errors import InputError
from modbot.moderation.cards.settings import CHOICES, key_of
from modbot.moderation.denied import Denied
from modbot.moderation.settings.edits import Side, entries_in, stored_form
from modbot.values.cards import Verbatim
from modbot.values.chat import CONTENT_KINDS

SIDES: tuple[Side, ...] = get_args(Side)
AS_STORED = "stored"
"""The choice that keeps a stored value which is none of `CHOICES`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """What an admin has typed and picked, valid or not."""

    choices: Mapping[str, str]
    """For each of `CHOICES`. An empty one leaves it to the config file."""
    lists: Mapping[Side, str]
    """Words and domains, one to a line."""
    locked: tuple[str, ...]
    rules: str

    @classmethod
    def of(cls, document: SettingsDocument) -> Self:
        stored = {setting: document.get(key_of(setting), "") for setting in CHOICES}
        return cls(
            choices={s: x if x in ("", *CHOICES[s]) else AS_STORED for s, x in stored.items()},
            lists={side: "\n".join(_listed(document, side)) for side in SIDES},
            locked=tuple(document.get("locked", ())),
            rules=rules_as_yaml(document.get("rules", ())),
        )


@dataclass(slots=True)
class DraftReading:
    """The document that a draft makes, which is whole only where there are no `errors`."""

    document: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, list[LineProblem]] = field(default_factory=dict)
    """By field: `rules`, or one of `SIDES`."""
    rules: TypedRules | None = None


def read_draft(draft: Draft, stored: SettingsDocument, words: Catalogue) -> DraftReading:
    """It can take a second, so it belongs in a thread."""
    reading = DraftReading(_picked(draft, stored))
    for side in SIDES:
        _read_list(reading, side, draft.lists[side], _listed(stored, side), words)
    try:
        reading.rules = TypedRules(draft.rules)
        rules = reading.rules.rules
        reading.document["rules"] = rules if isinstance(rules, list) else [rules]
    except InputError as error:
        reading.errors["rules"] = problems_in(str(error))
    reading.document = {key: value for key, value in reading.document.items() if value}
    return reading


def _picked(draft: Draft, stored: SettingsDocument) -> dict[str, Any]:
    offered = {setting: ("", AS_STORED, *values) for setting, values in CHOICES.items()}
    picks = [*draft.choices.items(), *(("locked", kind) for kind in draft.locked)]
    for setting, value in picks:
        if value not in offered.get(setting, CONTENT_KINDS):
            raise Denied("settings.invalid", cause=Verbatim(f"{setting}: {value[:100]}"))
    return {
        key_of(setting): stored.get(key_of(setting)) if value == AS_STORED else value
        for setting, value in draft.choices.items()
    } | {"locked": list(dict.fromkeys(draft.locked))}


def _read_list(
    reading: DraftReading, side: Side, text: str, known: Mapping[str, str], words: Catalogue
) -> None:
    for number, line in enumerate(text.split("\n"), 1):
        for typed in [line] if line in known else entries_in(line):
            key, entry = (known[typed], typed) if typed in known else stored_form(side, typed)
            entries = reading.document.setdefault(key, [])
            if entry in entries:
                continue
            if len(entries) == MOST_ENTRIES:
                problem = words.text("editor.list_full", most=MOST_ENTRIES)
            elif not is_valid({key: [entry]}):
                problem = words.text("editor.bad_entry", longest=LONGEST_ENTRY)
            else:
                entries.append(entry)
                continue
            reading.errors[side] = [LineProblem(number, problem)]
            return


def _listed(document: SettingsDocument, side: Side) -> dict[str, str]:
    """Each entry of one side, with the list that it is in."""
    keys = (f"{side}_words", f"{side}_domains")
    return {entry: key for key in keys for entry in document.get(key, ())}
