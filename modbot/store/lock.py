"""The lock that keeps a second bot off a SQLite file, where both would carry out each action."""

import contextlib
import os
import sqlite3
import struct
import sys
from collections.abc import AsyncIterator, Iterator
from pathlib import Path

import aiosqlite

from modbot.errors import SetupError

_WAIT_FOR_A_STOP = 5.0  # Seconds, for a restart that overlaps the old process's end.
_UNUSED_BYTE = 1 << 40  # Far from those that SQLite locks.


@contextlib.asynccontextmanager
async def sole_use_of(database: Path | str) -> AsyncIterator[None]:
    """SQLite's own lock, on an empty file: it works on every system, and ends with the process."""
    async with contextlib.AsyncExitStack() as exits:
        try:
            if isinstance(database, Path):
                database.parent.mkdir(parents=True, exist_ok=True)
                real = os.path.realpath(database)  # noqa: ASYNC240
                lock = await exits.enter_async_context(
                    aiosqlite.connect(f"{real}.lock", timeout=_WAIT_FOR_A_STOP)
                )
                await lock.executescript("PRAGMA journal_mode=OFF; BEGIN EXCLUSIVE")
                exits.enter_context(_lock_under_every_name(database))
        except (OSError, sqlite3.Error) as error:
            # Any other fault is reported, more clearly, when the database itself is opened.
            is_busy = getattr(error, "sqlite_errorcode", 0) == sqlite3.SQLITE_BUSY
            if is_busy or isinstance(error, BlockingIOError):
                raise SetupError(
                    f"Another modbot is running on {database}: stop it first."
                ) from None
        yield


@contextlib.contextmanager
def _lock_under_every_name(database: Path) -> Iterator[None]:
    """On Linux, lock the file itself: a hard link or a container's mount gives it another path."""
    with contextlib.ExitStack() as exits:
        if sys.platform == "linux":
            import fcntl

            descriptor = os.open(database, os.O_RDWR | os.O_CREAT, 0o644)
            exits.callback(os.close, descriptor)
            # An ordinary lock would end whenever SQLite unlocks or closes the file.
            one_byte = struct.pack("hhqqi0q", fcntl.F_WRLCK, os.SEEK_SET, _UNUSED_BYTE, 1, 0)
            fcntl.fcntl(descriptor, fcntl.F_OFD_SETLK, one_byte)
        yield
