"""The base of a cache that holds whole tables."""

import asyncio
from abc import ABC, abstractmethod

from modbot.store.changes import Changes
from modbot.store.store import Store


class TableCache(ABC):
    """A copy of part of the store, read again after each commit that changes that part."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._is_stale = False
        self._refreshing = asyncio.Lock()  # So that an older read never replaces a newer one.
        store.after_commit(self._follow)

    async def refresh(self) -> None:
        """Read it now, as at the start, or to notice what another process has changed."""
        async with self._refreshing:
            self._is_stale = True
            await self._read()
            self._is_stale = False

    async def _follow(self, changes: Changes) -> None:
        if self._is_stale or self._is_changed_by(changes):
            await self.refresh()  # If this fails, it stays stale, and the next commit retries.

    @abstractmethod
    def _is_changed_by(self, changes: Changes) -> bool: ...

    @abstractmethod
    async def _read(self) -> None: ...
