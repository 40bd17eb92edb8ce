"""The backup of a SQLite database, consistent even while a bot is writing to it."""

import contextlib
import sqlite3
import tempfile
from pathlib import Path

from modbot.errors import SetupError


def back_up(database: Path, copy: Path) -> None:
    """The copy appears whole or not at all, and only its owner can read it."""
    # `ro` leaves new -wal and -shm files behind, and `rw` merges a -wal that is there already.
    mode = "ro" if Path(f"{database.resolve()}-wal").exists() else "rw"
    address = f"{database.resolve().as_uri()}?mode={mode}"
    try:
        with tempfile.TemporaryDirectory(dir=copy.parent, prefix=".backup-") as folder:
            unfinished = Path(folder, copy.name)
            unfinished.touch(0o600)
            with (
                contextlib.closing(sqlite3.connect(address, uri=True)) as source,
                contextlib.closing(sqlite3.connect(unfinished)) as target,
            ):
                source.backup(target, progress=_give_up_if_locked)
            unfinished.replace(copy)
    except (OSError, sqlite3.Error) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise SetupError(f"{database} cannot be copied to {copy}: {cause}.") from None


def _give_up_if_locked(status: int, _remaining: int, _total: int) -> None:
    if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):  # The backup would retry forever.
        raise SetupError("Another program keeps the database locked, and must be stopped.")
