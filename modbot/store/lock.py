"""Keeps a second bot off a SQLite file, where both would carry out each action."""

import asyncio
import contextlib
import sqlite3
from collections.abc import AsyncIterator
from pathlib import Path

from modbot.errors import SetupError

_WAIT_FOR_A_STOP = 5.0  # Seconds, for a restart that overlaps the old process's end.


@contextlib.asynccontextmanager
async def sole_use_of(database: Path | str) -> AsyncIterator[None]:
    """SQLite's own lock, on an empty file: it works on every system, and ends with the process."""
    with contextlib.ExitStack() as exits:
        try:
            if isinstance(database, Path):
                database.parent.mkdir(parents=True, exist_ok=True)
                lock = sqlite3.connect(
                    f"{database}.lock", _WAIT_FOR_A_STOP, check_same_thread=False
                )
                exits.callback(lock.close)
                await asyncio.to_thread(
                    lock.executescript, "PRAGMA journal_mode=OFF; BEGIN EXCLUSIVE"
                )
        except (OSError, sqlite3.Error) as error:
            # Of any other fault, opening the database itself will say more.
            if getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY:
                raise SetupError(
                    f"Another modbot is running on {database}: stop it first."
                ) from None
        yield
