"""The warning of an operator's plugin that has the name of a later built-in one."""

from collections.abc import Iterator

from modbot.config.document import Location
from modbot.plugins.registry import replaced_built_ins


def replaced_plugins() -> Iterator[tuple[Location, str]]:
    for kind, name in replaced_built_ins():
        users = " in rules" if kind == "action" else ""
        problem = f"your {kind} '{name}' replaces the built-in one{users}; rename it to have both"
        yield ("plugins",), problem
