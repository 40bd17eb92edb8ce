"""The store's two doors: `read` for a snapshot, `write` for a transaction."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import Any, Self, TypeVar

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from modbot.errors import Unavailable
from modbot.plugins.storage import StorageKey
from modbot.store.albums import AlbumQueries
from modbot.store.appeals import AppealQueries
from modbot.store.cases import CaseQueries
from modbot.store.challenges import ChallengeQueries
from modbot.store.changes import Changes
from modbot.store.communities import CommunityQueries
from modbot.store.database_url import DatabaseUrl
from modbot.store.engine import cause_of, open_engine, will_pass
from modbot.store.erasure import ErasureQueries
from modbot.store.feedback import FeedbackQueries
from modbot.store.holds import HoldQueries
from modbot.store.inbox import InboxQueries
from modbot.store.jobs import JobQueries
from modbot.store.members import MemberQueries
from modbot.store.peers import Peers
from modbot.store.plugin_values import PluginValueQueries
from modbot.store.reviews import ReviewQueries
from modbot.store.statistics import StatisticsQueries
from modbot.store.usage import UsageQueries
from modbot.store.vault import Vault
from modbot.store.verifications import VerificationQueries

T = TypeVar("T")

_BETWEEN_BREATHS = 10
_MOST_IN_ONE_COMMIT = 100


class Transaction:
    """Everything stored, seen through one transaction."""

    def __init__(self, connection: AsyncConnection, vault: Vault) -> None:
        self.changes = Changes()
        self.albums = AlbumQueries(connection, vault, self.changes)
        self.appeals = AppealQueries(connection, vault, self.changes)
        self.cases = CaseQueries(connection, vault, self.changes)
        self.verifications = VerificationQueries(connection, vault, self.changes)
        self.challenges = ChallengeQueries(connection, vault, self.changes)
        self.communities = CommunityQueries(connection, vault, self.changes)
        self.erasure = ErasureQueries(connection, vault, self.changes)
        self.feedback = FeedbackQueries(connection, vault, self.changes)
        self.holds = HoldQueries(connection, vault, self.changes)
        self.inbox = InboxQueries(connection, vault, self.changes)
        self.jobs = JobQueries(connection, vault, self.changes)
        self.members = MemberQueries(connection, vault, self.changes)
        self.plugin_values = PluginValueQueries(connection, vault, self.changes)
        self.reviews = ReviewQueries(connection, vault, self.changes)
        self.statistics = StatisticsQueries(connection, vault, self.changes)
        self.usage = UsageQueries(connection, vault, self.changes)


Change = Callable[[Transaction], Awaitable[T]]
Listener = Callable[[Changes], Awaitable[None]]
_Waiting = tuple[Change[Any], asyncio.Future[Any]]


class StoreUnavailable(Unavailable):
    """The database is locked, full or out of reach."""


class Store:
    """Changes run one at a time, and those that wait share a commit."""

    def __init__(self, engine: AsyncEngine, vault: Vault) -> None:
        self.vault = vault
        self.storage_backend = _DatabaseBackend(self)
        self.peers = Peers(engine) if engine.name == "postgresql" else None
        """None for SQLite, which one bot has to itself."""
        self.can_write = True
        """Whether the last commit went through."""
        self._engine = engine
        self._writing_engine = engine.execution_options(writes=True)
        self._peeking: AsyncConnection | None = None
        self._one_peek = asyncio.Lock()
        self._listeners: list[Listener] = []
        self._waiting: list[_Waiting] = []
        self._writer: asyncio.Task[None] | None = None

    @classmethod
    async def open(cls, where: Path | str, vault: Vault) -> Self:
        return cls(await open_engine(DatabaseUrl.of(where)), vault)

    async def aclose(self) -> None:
        if self._writer:
            await self._writer
        if self._peeking:
            await self._peeking.close()
        if self.peers:
            await self.peers.aclose()
        await self._engine.dispose()

    def after_commit(self, listener: Listener) -> None:
        """Have `listener` hear of each commit, in order, before any writer resumes.

        It may read, and must neither write nor raise.
        """
        self._listeners.append(listener)

    async def read(self, query: Change[T]) -> T:
        """Run `query` on a snapshot."""

        async def run() -> T:
            async with self._transaction(self._engine) as tx:
                return await query(tx)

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
                    self._peeked = Transaction(self._peeking, self.vault)
                return await query(self._peeked)

    async def write(self, change: Change[T]) -> T:
        """Run `change` atomically, and return once it is on disk and every listener has heard.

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
            async with self._transaction(self._writing_engine) as tx:
                values = []
                for change, _ in batch:
                    values.append(await change(tx))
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
            for listener in self._listeners:
                await listener(tx.changes)
            for (_, result), value in zip(batch, values, strict=True):
                if not result.done():
                    result.set_result(value)

    @asynccontextmanager
    async def _transaction(self, engine: AsyncEngine) -> AsyncIterator[Transaction]:
        with _unavailable():
            async with engine.begin() as connection:
                yield Transaction(connection, self.vault)


@contextmanager
def _unavailable() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if will_pass(error):
            raise StoreUnavailable(f"The database cannot be used: {cause_of(error)}.") from None
        raise


class _DatabaseBackend:
    def __init__(self, store: Store) -> None:
        self._store = store

    async def get(self, key: StorageKey) -> str | None:
        return await self._store.read(lambda tx: tx.plugin_values.get(key))

    async def put(self, key: StorageKey, value: str | None) -> None:
        await self._store.write(lambda tx: tx.plugin_values.put(key, value))
