"""The SQLite connection that `Store.peek` keeps open, to save a BEGIN and a visit to the pool."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine


class SnapshotConnection:
    """A connection that waits inside a transaction which has read nothing yet.

    SQLite takes no lock and no snapshot until the first read, so the waiting holds up nothing.
    """

    def __init__(self, engine: AsyncEngine) -> None:
        self._engine = engine
        self._turn = asyncio.Lock()
        self._connection: AsyncConnection | None = None
        self._driver: Any = None

    @asynccontextmanager
    async def snapshot(self) -> AsyncIterator[AsyncConnection]:
        """The connection, for one user at a time, with a fresh snapshot for each."""
        async with self._turn:
            try:
                if self._connection is None:
                    self._connection = await self._engine.connect()
                    self._driver = (await self._connection.get_raw_connection()).driver_connection
                    await self._connection.begin()
                yield self._connection
                # `executescript` commits first, so one trip to the thread does both.
                await self._driver.executescript("BEGIN")
            except BaseException:
                await self.aclose()
                raise

    async def aclose(self) -> None:
        if connection := self._connection:
            self._connection = None
            await connection.close()
