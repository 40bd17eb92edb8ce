"""The store's two doors: `read` for a snapshot, `write` for a transaction."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from modbot.errors import Unavailable
from modbot.plugins.storage import Key
from modbot.store.albums import Albums
from modbot.store.appeals import Appeals
from modbot.store.cases import Cases
from modbot.store.challenges import Challenges
from modbot.store.communities import Communities
from modbot.store.engine import cause_of, open_engine, will_pass
from modbot.store.erasure import Erasure
from modbot.store.feedback import FeedbackRecords
from modbot.store.holds import Holds
from modbot.store.inbox import Inbox
from modbot.store.jobs import Jobs
from modbot.store.members import Members
from modbot.store.peers import Peers
from modbot.store.place import Place
from modbot.store.reviews import Reviews
from modbot.store.shelves import PluginValues
from modbot.store.statistics import Statistics
from modbot.store.usage import UsageRecords
from modbot.store.vault import Vault
from modbot.store.verifications import Verifications

T = TypeVar("T")

_BETWEEN_BREATHS = 10
_MOST_IN_ONE_COMMIT = 100


class Records:
    """Everything stored, seen through one transaction."""

    def __init__(self, connection: AsyncConnection, vault: Vault) -> None:
        self.albums = Albums(connection, vault)
        self.appeals = Appeals(connection, vault)
        self.cases = Cases(connection, vault)
        self.verifications = Verifications(connection, vault)
        self.challenges = Challenges(connection, vault)
        self.communities = Communities(connection, vault)
        self.erasure = Erasure(connection, vault)
        self.feedback = FeedbackRecords(connection, vault)
        self.holds = Holds(connection, vault)
        self.inbox = Inbox(connection, vault)
        self.jobs = Jobs(connection, vault)
        self.members = Members(connection, vault)
        self.plugin_values = PluginValues(connection, vault)
        self.reviews = Reviews(connection, vault)
        self.statistics = Statistics(connection, vault)
        self.usage = UsageRecords(connection, vault)


Change = Callable[[Records], Awaitable[T]]
_Waiting = tuple[Change[Any], asyncio.Future[Any]]


class StoreUnavailable(Unavailable):
    """The database is locked, full or out of reach."""


class Store:
    """Changes run one at a time, and those that wait share a commit."""

    def __init__(self, engine: AsyncEngine, vault: Vault) -> None:
        self.vault = vault
        self.shelves = _Shelves(self)
        self.peers = Peers(engine) if engine.name == "postgresql" else None
        """None for SQLite, which one bot has to itself."""
        self.can_write = True
        """Whether the last commit went through."""
        self._engine = engine
        self._writing_engine = engine.execution_options(writes=True)
        self._peeking: AsyncConnection | None = None
        self._one_peek = asyncio.Lock()
        self._waiting: list[_Waiting] = []
        self._writer: asyncio.Task[None] | None = None

    @classmethod
    async def open(cls, where: Path | str, vault: Vault) -> Self:
        return cls(await open_engine(Place.of(where)), vault)

    async def aclose(self) -> None:
        if self._writer:
            await self._writer
        if self._peeking:
            await self._peeking.close()
        if self.peers:
            await self.peers.aclose()
        await self._engine.dispose()

    async def read(self, query: Change[T]) -> T:
        """Run `query` on a snapshot."""

        async def run() -> T:
            async with self._transaction(self._engine) as records:
                return await query(records)

        # Cancelling a server's statement halfway would cost its connection.
        return await (asyncio.shield(run()) if self.peers else run())

    async def peek(self, query: Change[T]) -> T:
        """As `read`, for a few quick statements on the hot path.

        On SQLite they never yield, so they can do without a transaction, and its cost.
        """
        if self.peers:
            return await self.read(query)
        async with self._one_peek:
            with _unavailable():
                if self._peeking is None or self._peeking.invalidated:
                    self._peeking = await self._engine.execution_options(peeks=True).connect()
                    self._peeked = Records(self._peeking, self.vault)
                return await query(self._peeked)

    async def write(self, change: Change[T]) -> T:
        """Run `change` atomically, and return once it is on disk.

        It may run twice, if a neighbour in its commit fails, so it must touch only the records.
        """
        result: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._waiting.append((change, result))
        if self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._drain())
        return await result

    async def _drain(self) -> None:
        while batch := self._waiting[:_MOST_IN_ONE_COMMIT]:
            del self._waiting[: len(batch)]
            await self._commit(batch)

    async def _commit(self, batch: list[_Waiting]) -> None:
        try:
            async with self._transaction(self._writing_engine) as records:
                values = []
                for change, _ in batch:
                    values.append(await change(records))
                    if len(values) % _BETWEEN_BREATHS == 0:  # SQLite's statements never yield.
                        await asyncio.sleep(0)
        except Exception as error:
            self.can_write = not isinstance(error, Unavailable)
            for waiting in batch:
                if len(batch) > 1 and not isinstance(error, Unavailable):
                    await self._commit([waiting])
                elif not waiting[1].done():
                    waiting[1].set_exception(error)
        else:
            self.can_write = True
            for (_, result), value in zip(batch, values, strict=True):
                if not result.done():
                    result.set_result(value)

    @asynccontextmanager
    async def _transaction(self, engine: AsyncEngine) -> AsyncIterator[Records]:
        with _unavailable():
            async with engine.begin() as connection:
                yield Records(connection, self.vault)


@contextmanager
def _unavailable() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if will_pass(error):
            raise StoreUnavailable(f"The database cannot be used: {cause_of(error)}.") from None
        raise


class _Shelves:
    def __init__(self, store: Store) -> None:
        self._store = store

    async def get(self, key: Key) -> str | None:
        return await self._store.read(lambda records: records.plugin_values.get(key))

    async def put(self, key: Key, value: str | None) -> None:
        await self._store.write(lambda records: records.plugin_values.put(key, value))
