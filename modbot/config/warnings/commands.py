"""The warning of a plugin's command that has the name of a built-in one."""

from collections.abc import Iterator

from modbot.config.config import Config
from modbot.config.document import Location
from modbot.config.locales.catalogue import sentences_in


def hidden_commands(config: Config) -> Iterator[tuple[Location, str]]:
    for feature, handler in config.commands:
        if f"command.{handler.name}" in sentences_in("en"):
            problem = (
                f"/{handler.name} of the feature '{feature}' replaces the built-in command, for "
                "its buttons too; rename the function to have both"
            )
            yield ("features", feature), problem
