"""The store: `read` runs queries on a snapshot, and `write` runs them in a transaction."""

import asyncio
import logging
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, nullcontext
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeVar

from sqlalchemy.ext.asyncio import AsyncConnection, AsyncEngine

from modbot.errors import Unavailable, describe
from modbot.plugins.storage import StorageKey
from modbot.store.albums import AlbumQueries
from modbot.store.appeals import AppealQueries
from modbot.store.case_lists import CaseListQueries
from modbot.store.cases import CaseQueries
from modbot.store.challenges import ChallengeQueries
from modbot.store.changes import Changes
from modbot.store.communities import CommunityQueries
from modbot.store.database_url import DatabaseUrl
from modbot.store.engine import SQLITE_CONNECTIONS, cause_of, is_temporary, open_engine
from modbot.store.erasure import ErasureQueries
from modbot.store.feedback import FeedbackQueries
from modbot.store.holds import HoldQueries
from modbot.store.inbox import InboxQueries
from modbot.store.jobs import JobQueries
from modbot.store.kept_commands import KeptCommandQueries
from modbot.store.log_entries import LogEntryQueries
from modbot.store.members import MemberQueries
from modbot.store.peek_connection import PeekConnection
from modbot.store.peers import Peers
from modbot.store.plugin_calls import PluginCallQueries
from modbot.store.plugin_values import PluginValueQueries
from modbot.store.queries import Queries
from modbot.store.recent_messages import RecentMessageQueries
from modbot.store.reviews import ReviewQueries
from modbot.store.settings_versions import SettingsQueries
from modbot.store.sign_ins import SignInQueries
from modbot.store.statistics import StatisticsQueries
from modbot.store.tidy_tasks import TidyTaskQueries
from modbot.store.usage import UsageQueries
from modbot.store.vault import Vault
from modbot.store.verifications import VerificationQueries

log = logging.getLogger(__name__)

T = TypeVar("T")
Q = TypeVar("Q", bound=Queries)

_MOST_IN_ONE_COMMIT = 100


def _on_first_use(kind: type[Q]) -> cached_property[Q]:
    return cached_property(lambda tx: kind(tx._connection, tx._vault, tx.changes))


class Transaction:
    """Everything stored, seen through one transaction."""

    albums = _on_first_use(AlbumQueries)
    appeals = _on_first_use(AppealQueries)
    case_lists = _on_first_use(CaseListQueries)
    cases = _on_first_use(CaseQueries)
    challenges = _on_first_use(ChallengeQueries)
    communities = _on_first_use(CommunityQueries)
    erasure = _on_first_use(ErasureQueries)
    feedback = _on_first_use(FeedbackQueries)
    holds = _on_first_use(HoldQueries)
    inbox = _on_first_use(InboxQueries)
    jobs = _on_first_use(JobQueries)
    kept_commands = _on_first_use(KeptCommandQueries)
    log_entries = _on_first_use(LogEntryQueries)
    members = _on_first_use(MemberQueries)
    plugin_calls = _on_first_use(PluginCallQueries)
    plugin_values = _on_first_use(PluginValueQueries)
    recent_messages = _on_first_use(RecentMessageQueries)
    reviews = _on_first_use(ReviewQueries)
    settings = _on_first_use(SettingsQueries)
    sign_ins = _on_first_use(SignInQueries)
    statistics = _on_first_use(StatisticsQueries)
    tidy_tasks = _on_first_use(TidyTaskQueries)
    usage = _on_first_use(UsageQueries)
    verifications = _on_first_use(VerificationQueries)

    def __init__(self, connection: AsyncConnection, vault: Vault) -> None:
        self.hash_key = vault.hash_key
        self.changes = Changes()
        self._connection = connection
        self._vault = vault


TransactionBody = Callable[[Transaction], Awaitable[T]]
Listener = Callable[[Changes], Awaitable[None]]
_Begin = Callable[[], AbstractAsyncContextManager[AsyncConnection]]
_Waiting = tuple[TransactionBody[Any], asyncio.Future[Any]]


class StoreUnavailable(Unavailable):
    """The error for a database that is locked, full or out of reach."""


class Store:
    """An open database. Changes run one at a time, and those that wait share a commit."""

    def __init__(self, engine: AsyncEngine, vault: Vault) -> None:
        self.vault = vault
        self.storage_backend = _DatabaseBackend(self)
        self.peers = Peers(engine) if engine.name == "postgresql" else None
        """None for SQLite, which one bot has to itself."""
        self.can_write = True
        """Whether the last commit went through."""
        self._engine = engine
        self._writing_engine = engine.execution_options(writes=True)
        # SQLite's pool keeps a connection free for the writer and one for `peek`.
        self._read_slots = (
            nullcontext() if self.peers else asyncio.Semaphore(SQLITE_CONNECTIONS - 2)
        )
        self._peeking = None if self.peers else PeekConnection(engine)
        self._reads: set[asyncio.Task[Any]] = set()
        self._listeners: list[Listener] = []
        self._waiting: list[_Waiting] = []
        self._writer: asyncio.Task[None] | None = None

    @classmethod
    async def open(cls, where: Path | str, vault: Vault) -> Self:
        return cls(await open_engine(DatabaseUrl.of(where)), vault)

    async def aclose(self) -> None:
        if self._writer:
            await self._writer
        await asyncio.gather(*self._reads, return_exceptions=True)
        if self._peeking:
            await self._peeking.aclose()
        if self.peers:
            await self.peers.aclose()
        await self._engine.dispose()

    def after_commit(self, listener: Listener) -> None:
        """Call `listener` after each commit, in order, before any `write` returns.

        It runs in the writer's task: a read works there, but a write would wait for itself.
        """
        self._listeners.append(listener)

    async def read(self, query: TransactionBody[T]) -> T:
        """Run `query` on a snapshot."""
        return await self._read(query, self._snapshot)

    async def peek(self, query: TransactionBody[T]) -> T:
        """A cheaper `read` for quick queries, in which a later statement may see a later commit."""
        return await self._read(query, self._peeking.borrow if self._peeking else self._snapshot)

    async def write(self, change: TransactionBody[T]) -> T:
        """Run `change` atomically, and return once it is on disk and every listener has heard.

        If another change in the same commit fails, this one is rolled back and run again.
        """
        result: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._waiting.append((change, result))
        if self._writer is None or self._writer.done():
            self._writer = asyncio.create_task(self._drain())
        return await result

    async def _read(self, query: TransactionBody[T], snapshot: _Begin) -> T:
        answer: asyncio.Future[T] = asyncio.get_running_loop().create_future()

        async def run() -> None:
            try:
                async with self._transaction(snapshot) as tx:
                    value = await query(tx)
                    if not answer.done():  # The caller need not wait for the snapshot to end.
                        answer.set_result(value)
            except Exception as error:
                if not answer.done():
                    answer.set_exception(error)
            finally:
                answer.cancel()  # It is still open only if this task was cancelled.

        # In a task, as SQLAlchemy discards a connection whose statement is cancelled halfway.
        task = asyncio.create_task(run())
        self._reads.add(task)
        task.add_done_callback(self._reads.discard)
        return await answer

    async def _drain(self) -> None:
        while batch := self._waiting[:_MOST_IN_ONE_COMMIT]:
            del self._waiting[: len(batch)]
            await self._commit(batch)

    async def _commit(self, batch: list[_Waiting]) -> None:
        try:
            async with self._transaction(self._writing_engine.begin) as tx:
                values = [await change(tx) for change, _ in batch]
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
                try:
                    await listener(tx.changes)
                except Exception as error:  # The commit stands, and its writers must hear so.
                    log.warning("A cache could not follow a commit: %s", describe(error))
            for (_, result), value in zip(batch, values, strict=True):
                if not result.done():
                    result.set_result(value)

    @asynccontextmanager
    async def _snapshot(self) -> AsyncIterator[AsyncConnection]:
        async with self._read_slots, self._engine.begin() as connection:
            yield connection

    @asynccontextmanager
    async def _transaction(self, begin: _Begin) -> AsyncIterator[Transaction]:
        try:
            async with begin() as connection:
                yield Transaction(connection, self.vault)
        except Exception as error:
            if is_temporary(error):
                raise StoreUnavailable(f"The database cannot be used: {cause_of(error)}.") from None
            raise


class _DatabaseBackend:
    """The storage backend that keeps plugins' values in the database."""

    def __init__(self, store: Store) -> None:
        self._store = store

    async def get(self, key: StorageKey) -> str | None:
        return await self._store.read(lambda tx: tx.plugin_values.get(key))

    async def put(self, key: StorageKey, value: str | None) -> None:
        await self._store.write(lambda tx: tx.plugin_values.put(key, value))

    async def keys(self, plugin: str, community: str, member: str) -> list[str]:
        return await self._store.read(lambda tx: tx.plugin_values.keys(plugin, community, member))
