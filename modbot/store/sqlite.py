"""The connection to a SQLite file: aiosqlite's, with one trip to its thread for each statement.

SQLAlchemy opens a cursor, executes, fetches and closes. aiosqlite makes each of those a trip to
its thread and back, and a trip costs more than most of our statements do.
"""

import sqlite3
from collections.abc import Generator, Iterable, Sequence
from functools import partial
from pathlib import Path
from threading import Thread
from typing import Any, Self

import aiosqlite
from cachetools import LRUCache

from modbot.errors import SetupError

_OLDEST = (3, 35)  # The first with RETURNING.
_WAIT_FOR_A_LOCK = 5.0  # Seconds.
_PRAGMAS = "PRAGMA synchronous=FULL; PRAGMA foreign_keys=ON; PRAGMA secure_delete=ON"
_MOST_DESCRIPTIONS = 256


class _BufferedCursor:
    """An asynchronous cursor that fetches all rows as it executes, and so has nothing to close."""

    def __init__(self, connection: aiosqlite.Connection, descriptions: LRUCache[str, Any]) -> None:
        self._connection = connection
        self._descriptions = descriptions
        self._rows: list[Any] = []
        self.description: Any = None
        self.rowcount = -1
        self.lastrowid: int | None = None

    def __await__(self) -> Generator[Any, None, Self]:
        return self.__aenter__().__await__()

    async def __aenter__(self) -> Self:
        return self

    async def execute(self, sql: str, parameters: Sequence[Any] = ()) -> None:
        # `execute_fetchall` takes one trip but names no columns, so the first run notes them.
        if description := self._descriptions.get(sql):
            self._rows = list(await self._connection.execute_fetchall(sql, parameters))
            self.description, self.rowcount = description, len(self._rows)
            return
        cursor = await self._connection.execute(sql, parameters)
        self.description, self.lastrowid = cursor.description, cursor.lastrowid
        if self.description:
            self._rows = list(await cursor.fetchall())
            self._descriptions[sql] = self.description
        self.rowcount = len(self._rows) if self.description else cursor.rowcount

    async def executemany(self, sql: str, parameters: Iterable[Sequence[Any]]) -> None:
        cursor = await self._connection.executemany(sql, parameters)
        self.description, self.rowcount = None, cursor.rowcount

    async def fetchall(self) -> list[Any]:
        return self._rows

    async def close(self) -> None:
        self._rows = []


class _BeginningConnection(sqlite3.Connection):
    """A connection that runs a waiting BEGIN just before the next statement, in the same trip."""

    waiting_begin = ""

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        self._begin()
        return super().execute(sql, parameters)

    def executemany(self, sql: str, parameters: Any, /) -> sqlite3.Cursor:
        self._begin()
        return super().executemany(sql, parameters)

    def _begin(self) -> None:
        if self.waiting_begin:
            super().execute(self.waiting_begin)
            self.waiting_begin = ""  # If it failed, the next statement must try it again.


class SqliteConnection(aiosqlite.Connection):
    """A connection that hands out buffered cursors, and makes no trip to begin or end nothing."""

    def __init__(self, file: Path) -> None:
        super().__init__(partial(self._open, file), iter_chunk_size=64)
        self._descriptions: LRUCache[str, Any] = LRUCache(_MOST_DESCRIPTIONS)

    def cursor(self) -> _BufferedCursor:  # type: ignore[override]
        return _BufferedCursor(self, self._descriptions)

    def begin(self, statement: str) -> None:
        """Run this BEGIN along with the next statement, which fails if the BEGIN does."""
        self._opened.waiting_begin = statement

    async def commit(self) -> None:
        self._opened.waiting_begin = ""
        if self.in_transaction:
            await super().commit()

    async def rollback(self) -> None:
        self._opened.waiting_begin = ""
        if self.in_transaction:  # The pool rolls back every connection that it gets back.
            await super().rollback()

    def _open(self, file: Path) -> sqlite3.Connection:
        # The driver's own BEGIN leaves out schema changes, so an interrupted migration would stay.
        self._opened = sqlite3.connect(
            file, timeout=_WAIT_FOR_A_LOCK, isolation_level=None, factory=_BeginningConnection
        )
        return self._opened


def check_sqlite() -> None:
    """Raise `SetupError` if Python's SQLite would open a database, and then fail to add a case."""
    if sqlite3.sqlite_version_info < _OLDEST:
        raise SetupError(
            f"This Python has SQLite {sqlite3.sqlite_version}, and modbot needs "
            f"{_OLDEST[0]}.{_OLDEST[1]} or later: use a newer system, Docker or PostgreSQL."
        )


async def connect_to(file: Path) -> aiosqlite.Connection:
    # A thread is a daemon if the thread that makes it is one. Were aiosqlite's not, a connection
    # left open by an interrupted shutdown would keep the process alive.
    made: list[SqliteConnection] = []
    maker = Thread(target=lambda: made.append(SqliteConnection(file)), daemon=True)
    maker.start()
    maker.join()
    connection = await made[0]
    try:
        await connection.executescript(_PRAGMAS)
    except BaseException:
        await connection.close()
        raise
    return connection
