"""The SQLite connection that `Store.peek` keeps open, to save a visit to the pool."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine


class PeekConnection:
    """A connection outside any transaction, so that it holds up nothing while it waits."""

    def __init__(self, engine: AsyncEngine) -> None:
        self._engine = engine.execution_options(peeks=True)
        self._turn = asyncio.Lock()
        self._connection: AsyncConnection | None = None

    @asynccontextmanager
    async def borrow(self) -> AsyncIterator[AsyncConnection]:
        """The connection, for one user at a time."""
        async with self._turn:
            try:
                if self._connection is None:
                    self._connection = await self._engine.connect()
                yield self._connection
            except BaseException:
                await self.aclose()
                raise

    async def aclose(self) -> None:
        if connection := self._connection:
            self._connection = None
            await connection.close()
