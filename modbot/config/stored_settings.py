"""The keys that a community's own admins may set, which are stored as one JSON document.

None of them names a file, a variable, a plugin, a provider or an address to call. The document
never passes through the YAML reader, so `${NAME}` in it is plain text.
"""

import json
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Annotated, Any

from pydantic import AfterValidator, Field, StringConstraints, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from modbot.config.locales.catalogue import Language
from modbot.config.schema import Layer, Preset
from modbot.plugins.settings import Settings
from modbot.policy.challenge_settings import GateMode
from modbot.policy.libraries.sites import parse_site
from modbot.policy.rules import Mode, Rule
from modbot.policy.tidy_settings import Tidy
from modbot.text.entries import parse_entry
from modbot.text.links import find_links
from modbot.values.chat import ContentKind
from modbot.values.job_kinds import JOB_KINDS
from modbot.values.settings_versions import SettingChange

SettingsDocument = Mapping[str, Any]
"""Stored settings as plain data, before validation."""

LONGEST_ENTRY = 100
MOST_ENTRIES = 500
MOST_RULES = 50
LARGEST_RULES = 20_000
"""In characters of JSON, for all of them."""

WORD_LISTS = ("blocked_words", "blocked_domains", "allowed_words", "allowed_domains")
_LISTS = (*WORD_LISTS, "locked", "rules")


def _word(typed: str) -> str:
    if any(unicodedata.category(char) in ("Cc", "Cs") for char in typed) or not parse_entry(typed):
        raise ValueError("expected a word or a phrase")
    if typed.strip() != typed.strip().strip("*"):
        raise ValueError("a word is no pattern here, so it cannot begin or end with *")
    return typed


def _domain(typed: str) -> str:
    if "." not in parse_site(typed).host or not typed.isprintable():
        raise ValueError("expected a domain such as example.org")
    return typed


def _self_contained(rule: Rule) -> Rule:
    for key, text in ("name", rule.name), ("say", rule.say.replace("\n", " ")):
        if find_links(text):  # The bot would post it as its own.
            raise _mistake(key, "only in the config file can a rule's name or sentence hold a link")
        if any(unicodedata.category(char) == "Cc" for char in text):
            raise _mistake(key, "a rule's name or sentence cannot hold a control character")
    if rule.when.provider:
        raise _mistake("when", "only in the config file can a rule name a provider")
    for order in rule.do:
        if order.name not in JOB_KINDS:
            raise _mistake("do", f"only the config file can use the action {order.name}")
    return rule


def _mistake(key: str, problem: str) -> PydanticCustomError:
    """An error that is told at the line of a rule's `key`, not at the rule's first."""
    return PydanticCustomError("not_allowed", "{problem}", {"problem": problem, "at": key})


_Entry = Annotated[str, StringConstraints(max_length=LONGEST_ENTRY)]
_Words = Annotated[
    tuple[Annotated[_Entry, AfterValidator(_word)], ...], Field(max_length=MOST_ENTRIES)
]
_Domains = Annotated[
    tuple[Annotated[_Entry, AfterValidator(_domain)], ...], Field(max_length=MOST_ENTRIES)
]


class StoredSettings(Settings):
    """A valid document. A key that is left out keeps the file's value."""

    extends: Preset | None = None
    mode: Mode | None = None
    language: Language | None = None
    gate: GateMode | None = None
    tidy: Tidy | None = None
    blocked_words: _Words = ()
    blocked_domains: _Domains = ()
    allowed_words: _Words = ()
    allowed_domains: _Domains = ()
    locked: tuple[ContentKind, ...] = ()
    rules: tuple[Annotated[Rule, AfterValidator(_self_contained)], ...] = Field(
        (), max_length=MOST_RULES
    )

    @model_validator(mode="before")
    @classmethod
    def _small_rules(cls, data: Any) -> Any:
        if isinstance(data, dict) and len(json.dumps(data.get("rules"))) > LARGEST_RULES:
            raise ValueError(f"the rules take more than {LARGEST_RULES:,} characters")
        return data

    @model_validator(mode="after")
    def _distinct_rules(self) -> "StoredSettings":
        Layer(rules=self.rules)
        return self


def valid_part(text: str) -> tuple[dict[str, Any], list[str]]:
    """Return what still validates of a stored document, and the keys that lost something.

    A later release, or an older one, may refuse a value. That must not cost the others.
    """
    document = None
    with suppress(ValueError):
        document = json.loads(text)
    if not isinstance(document, dict):
        return {}, ["all"]
    if is_valid(document):
        return document, []
    kept: dict[str, Any] = {}
    for key, value in document.items():
        is_list = key in _LISTS and isinstance(value, list)
        part = [item for item in value if is_valid({key: [item]})] if is_list else value
        if is_valid({key: part}):
            kept[key] = part
    return kept, [key for key in document if kept.get(key) != document[key]]


def entries_of(document: SettingsDocument) -> dict[tuple[str, str], Any]:
    """Each value and each item of a list, by its key and by what the history calls it."""
    return {(key, name): item for key in document for name, item in _named(key, document[key])}


def changes_between(before: SettingsDocument, after: SettingsDocument) -> list[SettingChange]:
    old, new = entries_of(before), entries_of(after)
    removed = [
        SettingChange(key, name, is_removal=True)
        for key, name in old
        if (key, name) not in new and (key in _LISTS or after.get(key) is None)
    ]
    changed = [SettingChange(*entry) for entry, item in new.items() if old.get(entry) != item]
    if not (removed or changed):  # The first rule that matches decides, so their order counts.
        pairs = zip(before.get("rules") or (), after.get("rules") or (), strict=True)
        return [SettingChange("rules", str(now["name"])) for was, now in pairs if was != now]
    return removed + changed


def _named(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    if key in _LISTS:
        yield from ((str(item["name"]) if key == "rules" else item, item) for item in value or ())
    elif value is not None:
        yield value if isinstance(value, str) else json.dumps(value, sort_keys=True), value


def is_valid(document: SettingsDocument) -> bool:
    try:
        StoredSettings.model_validate(document)
    except ValidationError:
        return False
    return True
