"""The commands that a config's features add, and the clashes between their names."""

from collections.abc import Iterable

from modbot.config.plugin_specs import PluginSpec
from modbot.errors import InputError
from modbot.plugins.command import CommandHandler
from modbot.plugins.feature import Feature


def commands_of(features: Iterable[PluginSpec]) -> list[tuple[str, CommandHandler]]:
    """Each command with its feature's name. Raises `InputError` if two have one name."""
    found: dict[str, tuple[str, CommandHandler]] = {}
    for name, plugin in {spec.name: spec.plugin for spec in features}.items():
        assert issubclass(plugin, Feature)
        for handler in plugin.handlers_of(CommandHandler):
            if handler.name in found:
                raise InputError(
                    f"the features '{found[handler.name][0]}' and '{name}' both have the command "
                    f"/{handler.name}; rename one, or switch one off everywhere"
                )
            found[handler.name] = name, handler
    return list(found.values())
