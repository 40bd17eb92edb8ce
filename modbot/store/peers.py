"""The locks and notifications between processes that share a PostgreSQL database."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable, Collection
from typing import Any

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from modbot.errors import Unavailable
from modbot.store.engine import cause_of

_CHANNEL = "modbot"
_CLAIM = "SELECT pg_try_advisory_lock(hashtextextended($1, 0))"
_RELEASE = "SELECT pg_advisory_unlock(hashtextextended($1, 0))"


class Peers:
    """A process's link to the others. Its claims are locks on one connection, and end with it."""

    def __init__(self, engine: AsyncEngine) -> None:
        self._engine = engine
        self._connection: AsyncConnection | None = None
        self._driver: Any = None
        self._turn = asyncio.Lock()
        self.on_news: Callable[[str], None] = lambda news: None
        """Called with what another process tells, or with "" if something may have been missed."""

    @contextlib.asynccontextmanager
    async def claim(self, lane: str) -> AsyncIterator[bool]:
        """Yields False if another process is working in the lane."""
        async with self._session() as session:
            is_ours = await session.fetchval(_CLAIM, lane)
        try:
            yield is_ours
        finally:
            if is_ours:
                with contextlib.suppress(Unavailable):  # Then the claim has ended already.
                    async with self._session() as session:
                        await session.execute(_RELEASE, lane)

    async def tell(self, news: Collection[str]) -> None:
        async with self._session() as session:
            query = "SELECT pg_notify($1, each) FROM unnest($2::text[]) each"
            await session.execute(query, _CHANNEL, list(news))

    async def aclose(self) -> None:
        if connection := self._connection:
            self._connection = None
            await connection.invalidate()  # Back in the pool, it would keep its locks.
            await connection.close()

    @contextlib.asynccontextmanager
    async def _session(self) -> AsyncIterator[Any]:
        async with self._turn:
            try:
                if self._connection is None:
                    self._connection = await self._engine.connect()
                    self._driver = (await self._connection.get_raw_connection()).driver_connection
                    await self._driver.add_listener(_CHANNEL, self._hear)
                    self.on_news("")
                yield self._driver
            except Exception as error:
                await self.aclose()
                raise Unavailable(f"The database cannot be used: {cause_of(error)}.") from None

    def _hear(self, connection: Any, sender: int, channel: str, news: str) -> None:
        if sender != connection.get_server_pid():
            self.on_news(news)
