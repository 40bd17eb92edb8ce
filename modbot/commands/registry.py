"""The commands that a bot answers."""

from collections.abc import Iterable

from modbot.commands import (
    appeals,
    cleanup,
    dashboard,
    gate,
    lookups,
    reviews,
    sanctions,
    settings,
    setup,
    word_lists,
)
from modbot.commands.declaration import ChatCommand
from modbot.commands.help import help_command
from modbot.values.commands import Command, Invocation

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
    dashboard.dashboard,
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
    """Each command by its name. Wherever a plugin's is on, it hides a built-in of its name."""

    def __init__(self, of_plugins: Iterable[ChatCommand] = ()) -> None:
        built_in = (help_command(self.listed_for), *BUILT_IN)
        self._built_in = {command.declaration.name: command for command in built_in}
        self._of_plugins = {command.declaration.name: command for command in of_plugins}

    def find(self, invocation: Invocation) -> ChatCommand | None:
        """A plugin's that is off and hides nothing is returned too, to say why it does not run."""
        name = invocation.command
        return self._running(name, invocation) or self._of_plugins.get(name)

    def listed_for(self, invocation: Invocation) -> list[ChatCommand]:
        """Those that can be typed where this one was."""
        found = (self._running(name, invocation) for name in self._built_in | self._of_plugins)
        return [command for command in found if command and command.is_listed]

    @property
    def declarations(self) -> list[Command]:
        """What adapters register with their platforms."""
        commands = (self._built_in | self._of_plugins).values()
        return [command.declaration for command in commands if command.is_listed]

    def _running(self, name: str, invocation: Invocation) -> ChatCommand | None:
        command = self._of_plugins.get(name)
        is_on = command and command.is_on and command.is_on(invocation)
        return command if is_on else self._built_in.get(name)
