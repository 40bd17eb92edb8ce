"""An aiosqlite connection that crosses to its thread only for what may take long, or is locked.

aiosqlite crosses four times for each statement. A case takes about forty statements from its
record to its deletion, and those crossings cost several times what SQLite itself does.
"""

import sqlite3
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import aiosqlite

_WAIT_FOR_A_LOCK = 5.0  # Seconds.
_A_QUICK_DISK = 0.003  # Seconds for a commit.
_MANY_ROWS = 100
_PRAGMAS = ("synchronous=FULL", "foreign_keys=ON", "secure_delete=ON", "busy_timeout=0")


class _Connection(aiosqlite.Connection):
    _committed = 0
    _usual_commit = 0.0

    def begin_reading(self) -> None:
        """It takes no lock, so it can neither wait nor fail."""
        self._conn.execute("BEGIN")

    async def _execute(self, fn: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        work: Callable[[], Any] = partial(fn, *args, **kwargs)
        match fn.__name__:
            case "execute":
                may_take_long = args[0].startswith("PRAGMA") or "count(" in args[0]
            case "executemany":
                may_take_long = len(args[1]) > _MANY_ROWS
            case "commit" if self._conn.total_changes != self._committed:
                work, may_take_long = self._commit, self._usual_commit > _A_QUICK_DISK
            case _:
                may_take_long = False
        if not may_take_long:
            try:
                return work()
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                    raise
        return await super()._execute(self._patiently, work)  # type: ignore[no-untyped-call]

    def _commit(self) -> None:
        start = time.monotonic()
        self._conn.commit()
        self._committed = self._conn.total_changes
        self._usual_commit += (time.monotonic() - start - self._usual_commit) / 10

    def _patiently(self, work: Callable[[], Any]) -> Any:
        self._conn.execute(f"PRAGMA busy_timeout={_WAIT_FOR_A_LOCK * 1000:.0f}")
        try:
            return work()
        finally:
            self._conn.execute("PRAGMA busy_timeout=0")


async def connect_to(file: Path) -> aiosqlite.Connection:
    connection = _Connection(partial(_open, file), iter_chunk_size=64)
    connection._thread.daemon = True
    return await connection


def _open(file: Path) -> sqlite3.Connection:
    # The driver's own BEGIN leaves out schema changes, so an interrupted migration would stay.
    connection = sqlite3.connect(
        file, _WAIT_FOR_A_LOCK, isolation_level=None, check_same_thread=False
    )
    try:
        for pragma in _PRAGMAS:
            connection.execute(f"PRAGMA {pragma}")
    except sqlite3.Error:
        connection.close()
        raise
    return connection
