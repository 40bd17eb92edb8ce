"""Finds plugins, the built-in ones too, through their entry points."""

import functools
from importlib.metadata import EntryPoint, entry_points
from typing import Any, Literal

from modbot.errors import InputError
from modbot.plugins.base import Plugin

Kind = Literal["adapter", "provider", "detector", "action"]


@functools.cache
def _installed(kind: Kind) -> dict[str, EntryPoint]:
    return {point.name: point for point in entry_points(group=f"modbot.{kind}s")}


def plugin_names(kind: Kind) -> list[str]:
    """List the installed plugins of a kind, importing none."""
    return sorted(_installed(kind))


def load_plugin(kind: Kind, name: str) -> Any:
    """Import an installed plugin, and return its class."""
    try:
        plugin = _installed(kind)[name].load()
    except Exception as error:
        raise InputError(f"the {kind} '{name}' cannot be loaded: {error!r}") from None
    if not (isinstance(plugin, type) and issubclass(plugin, Plugin)):
        raise InputError(f"the entry point of the {kind} '{name}' is not a modbot {kind}")
    return plugin
