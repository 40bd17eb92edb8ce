"""The instances of plugins, built on first use and closed once nothing needs them."""

import asyncio
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Generic, TypeVar

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.errors import describe
from modbot.plugins.base import Plugin
from modbot.plugins.storage import StorageBackend

P = TypeVar("P", bound=Plugin[Any])

_LONGEST_CLOSING = 10  # Seconds.


class PluginInstances(Generic[P]):
    """One instance for each plugin and its settings, shared by all rooms and kept over a reload."""

    def __init__(
        self, clock: Clock, storage_backend: StorageBackend | None, alert: Callable[[str], None]
    ) -> None:
        self._clock = clock
        self._storage_backend = storage_backend
        self._alert = alert
        self._built: dict[str, P] = {}
        self._calls: dict[str, int] = {}
        self._wanted: set[str] | None = None  # None keeps them all.
        self._closing: set[asyncio.Task[None]] = set()

    def __iter__(self) -> Iterator[P]:
        return iter(self._built.values())

    def get(self, spec: PluginSpec) -> P:
        if spec.identity not in self._built:
            self._built[spec.identity] = spec.build(self._clock, self._storage_backend)
            self._calls[spec.identity] = 0
        return self._built[spec.identity]

    def acquire(self, spec: PluginSpec) -> P:
        """The instance, which stays open until `release`.

        This is no context manager, because each message would pay for one for each detector.
        """
        identity = spec.identity
        plugin = self._built[identity] if identity in self._built else self.get(spec)
        self._calls[identity] += 1
        return plugin

    def release(self, spec: PluginSpec) -> None:
        if (identity := spec.identity) in self._calls:  # Otherwise the bot has stopped.
            self._calls[identity] -= 1
            self._close_if_unused(identity)

    def keep_only(self, specs: Iterable[PluginSpec]) -> None:
        """Close every other instance, each once its calls have ended."""
        self._wanted = {spec.identity for spec in specs}
        for identity in list(self._built):
            self._close_if_unused(identity)

    async def aclose(self) -> None:
        """Close every instance, even if some fail to close."""
        for identity in list(self._built):
            self._start_closing(identity)
        await asyncio.gather(*self._closing)

    def _close_if_unused(self, identity: str) -> None:
        if self._wanted is not None and identity not in self._wanted and not self._calls[identity]:
            self._start_closing(identity)

    def _start_closing(self, identity: str) -> None:
        del self._calls[identity]
        task = asyncio.create_task(self._close(self._built.pop(identity)))
        self._closing.add(task)
        task.add_done_callback(self._closing.discard)

    async def _close(self, plugin: P) -> None:
        try:
            async with asyncio.timeout(_LONGEST_CLOSING):
                await plugin.close()
        except (Exception, SystemExit) as error:
            name = type(plugin).__name__
            self._alert(f"The {plugin.kind} {name} failed to close: {describe(error)}")
