"""A community's stored settings, as a layer that `Config.scope` merges with the file's."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property
from typing import Any

from modbot.config.schema import Layer
from modbot.config.scope import Scope, merge_layers
from modbot.config.stored_settings import StoredSettings, valid_part
from modbot.policy.libraries.library import Library
from modbot.policy.libraries.settings import LibrarySettings, LinkSettings
from modbot.policy.rules import Rule

BLOCKLIST = "chat-blocklist"
"""The name of the library that `/block` fills."""


class StoredLayer:
    """One version of the settings. It is compiled on first use, without what is not valid."""

    def __init__(self, number: int, text: str) -> None:
        self.number = number
        self.text = text

    @property
    def document(self) -> dict[str, Any]:
        return self._read[0]

    @property
    def problem(self) -> str | None:
        """A sentence for the operator. It quotes no value, since members' words are among them."""
        if not (keys := self._read[1]):
            return None
        return f"Settings from chat that are no longer valid are left out: {', '.join(keys)}."

    @cached_property
    def settings(self) -> StoredSettings:
        return StoredSettings.model_validate(self.document)

    @cached_property
    def layer(self) -> Layer:
        settings = self.settings
        given = settings.model_fields_set & Layer.model_fields.keys()
        values = {key: getattr(settings, key) for key in given}
        locks = (Rule.model_validate(lock_rule(kind)) for kind in settings.locked)
        values["rules"] = (*settings.rules, *locks)
        values["links"] = LinkSettings(allow=settings.allowed_domains)
        return Layer.model_construct(**values)

    def merged(
        self, layers: Sequence[Layer], libraries: Mapping[str, Library], version: str
    ) -> Scope:
        """As `merge_layers`, for `layers` that include this one."""
        if self.library:  # Under a key that hides no library of the file.
            libraries = {**libraries, f"\0{BLOCKLIST}": self.library}
        scope = merge_layers(layers, libraries, f"{version}+{self.number}")
        if not (self.settings.blocked_words or self.settings.blocked_domains):
            return scope
        rules = (*scope.policy.rules, blocklist_rule())
        return replace(scope, policy=replace(scope.policy, rules=rules))

    @cached_property
    def library(self) -> Library | None:
        own = self.settings
        if not (own.blocked_words or own.blocked_domains or own.allowed_words):
            return None
        settings = LibrarySettings(
            words=own.blocked_words, domains=own.blocked_domains, allow=own.allowed_words
        )
        return Library(BLOCKLIST, settings, allows_in_all=True)

    @cached_property
    def _read(self) -> tuple[dict[str, Any], list[str]]:
        return valid_part(self.text)


@cache
def blocklist_rule() -> Rule:
    """Tried after all others, so that `/block` also works without a preset."""
    return Rule.model_validate(
        {"name": BLOCKLIST, "when": {"library": BLOCKLIST}, "do": ["delete", "warn"], "strikes": 1}
    )


def lock_rule(kind: str) -> dict[str, Any]:
    """The rule that `/lock` adds for a kind of content, as a config would write it."""
    return {"name": f"lock-{kind}", "when": {"has": kind}, "do": ["delete"]}
