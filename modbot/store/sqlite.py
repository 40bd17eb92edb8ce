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


class _Connection(aiosqlite.Connection):
    """A connection that hands out buffered cursors, and skips a rollback of nothing."""

    def __init__(self, file: Path) -> None:
        # The driver's own BEGIN leaves out schema changes, so an interrupted migration would stay.
        connect = partial(sqlite3.connect, file, timeout=_WAIT_FOR_A_LOCK, isolation_level=None)
        super().__init__(connect, iter_chunk_size=64)
        self._descriptions: LRUCache[str, Any] = LRUCache(_MOST_DESCRIPTIONS)

    def cursor(self) -> _BufferedCursor:  # type: ignore[override]
        return _BufferedCursor(self, self._descriptions)

    async def rollback(self) -> None:
        if self.in_transaction:  # The pool rolls back every connection that it gets back.
            await super().rollback()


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
    made: list[_Connection] = []
    maker = Thread(target=lambda: made.append(_Connection(file)), daemon=True)
    maker.start()
    maker.join()
    connection = await made[0]
    try:
        await connection.executescript(_PRAGMAS)
    except BaseException:
        await connection.close()
        raise
    return connection
