"""Warnings about a config that is valid, but is unlikely to do what its operator meant."""

from collections.abc import Iterator

from modbot.config.config import Config
from modbot.config.document import Location
from modbot.config.warnings.commands import hidden_commands
from modbot.config.warnings.idle_rules import idle_rules
from modbot.config.warnings.members_and_rooms import unmatched_members_and_rooms
from modbot.config.warnings.plugins import replaced_plugins
from modbot.config.warnings.rule_layers import RuleLayers
from modbot.config.warnings.sanctions import sanctions_on_review
from modbot.config.warnings.unreachable_rules import unreachable_rules
from modbot.config.warnings.verdict_names import unknown_verdict_names
from modbot.config.warnings.word_lists import misread_words


def rule_warnings(checked: RuleLayers) -> Iterator[tuple[Location, str]]:
    for check in (unreachable_rules, idle_rules, unknown_verdict_names, sanctions_on_review):
        yield from check(checked)


def warnings_about(config: Config) -> Iterator[str]:
    """Each warning, with its file, its line and the likely fix."""
    for location, problem in (
        *misread_words(config),
        *rule_warnings(RuleLayers.of_file(config)),
        *unmatched_members_and_rooms(config),
        *hidden_commands(config),
        *replaced_plugins(),
    ):
        yield config.document.describe(location, f"warning: {problem}")
    yield from dict.fromkeys(line for library in config.libraries for line in library.warnings)
