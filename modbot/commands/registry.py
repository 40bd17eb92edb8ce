"""The commands that a bot answers."""

from collections.abc import Iterable

from modbot.commands import (
    appeals,
    cleanup,
    gate,
    lookups,
    reviews,
    sanctions,
    settings,
    setup,
    word_lists,
)
from modbot.commands.declaration import ChatCommand
from modbot.values.commands import Command

BUILT_IN = (
    appeals.appeal,
    lookups.strikes,
    reviews.report,
    lookups.privacy,
    setup.setup,
    reviews.queue,
    appeals.appeals,
    lookups.case,
    lookups.history,
    reviews.flag,
    sanctions.warn,
    sanctions.mute,
    sanctions.unmute,
    sanctions.kick,
    sanctions.ban,
    sanctions.unban,
    cleanup.spam,
    cleanup.purge,
    reviews.pardon,
    lookups.check,
    lookups.stats,
    gate.verify,
    gate.risk,
    gate.lockdown,
    settings.settings,
    word_lists.block,
    word_lists.allow,
    word_lists.lists,
    settings.lock,
    settings.unlock,
    settings.set_by_button,
    word_lists.unlist,
    reviews.card,
)
"""In the order of the platforms' menus."""


class CommandRegistry:
    """Each command by its name."""

    def __init__(self, commands: Iterable[ChatCommand] = BUILT_IN) -> None:
        self._by_name = {command.declaration.name: command for command in commands}

    def get(self, name: str) -> ChatCommand | None:
        return self._by_name.get(name)

    @property
    def declarations(self) -> list[Command]:
        """What adapters register with their platforms."""
        return [command.declaration for command in self._by_name.values() if command.is_listed]
