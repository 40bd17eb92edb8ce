"""The lock that keeps a second bot off a SQLite file, where both would carry out each action."""

import contextlib
import sqlite3
from collections.abc import AsyncIterator
from pathlib import Path

import aiosqlite

from modbot.errors import SetupError

_WAIT_FOR_A_STOP = 5.0  # Seconds, for a restart that overlaps the old process's end.


@contextlib.asynccontextmanager
async def sole_use_of(database: Path | str) -> AsyncIterator[None]:
    """SQLite's own lock, on an empty file: it works on every system, and ends with the process."""
    async with contextlib.AsyncExitStack() as exits:
        try:
            if isinstance(database, Path):
                database.parent.mkdir(parents=True, exist_ok=True)
                lock = await exits.enter_async_context(
                    aiosqlite.connect(f"{database}.lock", timeout=_WAIT_FOR_A_STOP)
                )
                await lock.executescript("PRAGMA journal_mode=OFF; BEGIN EXCLUSIVE")
        except (OSError, sqlite3.Error) as error:
            # Any other fault is reported, more clearly, when the database itself is opened.
            if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY:
                raise SetupError(
                    f"Another modbot is running on {database}: stop it first."
                ) from None
        yield
