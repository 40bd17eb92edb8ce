"""Plugins' storage: JSON values, kept apart for each plugin and community."""

import json
from typing import Any, Protocol

StorageKey = tuple[str, str, str, str]
"""The plugin, the community, the member (or nothing), and the plugin's own key."""

_MAX_VALUE_BYTES = 64 * 1024


def to_json(value: Any) -> str:
    if len(text := json.dumps(value)) > _MAX_VALUE_BYTES:
        raise ValueError(f"a stored value may take at most {_MAX_VALUE_BYTES} bytes as JSON")
    return text


class StorageBackend(Protocol):
    """The holder of plugins' values: the database in a running bot, and memory elsewhere."""

    async def get(self, key: StorageKey) -> str | None: ...

    async def put(self, key: StorageKey, value: str | None) -> None: ...

    async def keys(self, plugin: str, community: str, member: str) -> list[str]: ...


class MemoryBackend:
    """A `StorageBackend` whose values last only as long as the process."""

    def __init__(self) -> None:
        self._values: dict[StorageKey, str | None] = {}

    async def get(self, key: StorageKey) -> str | None:
        return self._values.get(key)

    async def put(self, key: StorageKey, value: str | None) -> None:
        self._values[key] = value

    async def keys(self, plugin: str, community: str, member: str) -> list[str]:
        owner = plugin, community, member
        return [key[-1] for key, value in self._values.items() if key[:-1] == owner and value]


class Storage:
    """One plugin's key-value store for one community.

    Values are encrypted. Give `member` for one about a member, so that it can be forgotten.
    """

    def __init__(self, shelves: StorageBackend, plugin: str, community: str) -> None:
        self._backend = shelves  # The argument keeps the name under which it was released.
        self._scope = plugin, community

    async def get(self, key: str, default: Any = None, *, member: str = "") -> Any:
        stored = await self._backend.get((*self._scope, member, key))
        return default if stored is None else json.loads(stored)

    async def set(self, key: str, value: Any, *, member: str = "") -> None:
        await self._backend.put((*self._scope, member, key), to_json(value))

    async def keys(self, *, member: str = "") -> list[str]:
        """The keys that have a value, sorted. Unlike values, they are not encrypted."""
        return sorted(await self._backend.keys(*self._scope, member))

    async def delete(self, key: str, *, member: str = "") -> None:
        await self._backend.put((*self._scope, member, key), None)
