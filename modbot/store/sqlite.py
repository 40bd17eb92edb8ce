"""An aiosqlite connection that crosses to its thread only for what may take long.

aiosqlite crosses four times for each statement. A case takes about forty statements from its
record to its deletion, and those crossings cost several times what SQLite itself does.
"""

import sqlite3
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import aiosqlite

_WAIT_FOR_A_LOCK = 5.0  # Seconds.
_MANY_ROWS = 100
_PRAGMAS = ("synchronous=FULL", "foreign_keys=ON", "secure_delete=ON")


class _Connection(aiosqlite.Connection):
    _is_writing = False

    async def _execute(self, fn: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
        if self._may_take_long(fn.__name__, *args):
            return await super()._execute(fn, *args, **kwargs)  # type: ignore[no-untyped-call]
        return fn(*args, **kwargs)

    def _may_take_long(self, method: str, *args: Any) -> bool:
        if method == "execute":
            statement: str = args[0]
            if statement.startswith("BEGIN"):
                self._is_writing = statement != "BEGIN"
                return self._is_writing
            return statement.startswith("PRAGMA") or "count(" in statement
        if method == "executemany":
            return len(args[1]) > _MANY_ROWS
        return method == "commit" and self._is_writing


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
