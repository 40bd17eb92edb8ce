"""The instances of plugins, built on first use and closed together."""

from collections.abc import Callable, Iterator
from typing import Any, Generic, TypeVar

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.errors import describe
from modbot.plugins.base import Plugin
from modbot.plugins.storage import StorageBackend

P = TypeVar("P", bound=Plugin[Any])


class PluginInstances(Generic[P]):
    """One instance for each plugin and its settings, shared by all rooms and kept over a reload."""

    def __init__(self, clock: Clock, storage_backend: StorageBackend | None) -> None:
        self._clock = clock
        self._storage_backend = storage_backend
        self._built: dict[str, P] = {}

    def __iter__(self) -> Iterator[P]:
        return iter(self._built.values())

    def get(self, spec: PluginSpec) -> P:
        if spec.identity not in self._built:
            self._built[spec.identity] = spec.build(self._clock, self._storage_backend)
        return self._built[spec.identity]

    async def aclose(self, alert: Callable[[str], None]) -> None:
        """Close every instance, even if some fail to close."""
        for plugin in self._built.values():
            try:
                await plugin.close()
            except Exception as error:
                name = type(plugin).__name__
                alert(f"The {plugin.kind} {name} failed to close: {describe(error)}")
