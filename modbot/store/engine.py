"""Connects to the database and brings its tables up to date."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, event
from sqlalchemy.exc import DBAPIError
from sqlalchemy.ext.asyncio import AsyncEngine, create_async_engine

from modbot.errors import SetupError

_PRAGMAS = ("journal_mode=WAL", "synchronous=FULL", "foreign_keys=ON", "secure_delete=ON")


async def open_engine(path: Path) -> AsyncEngine:
    """Open or create the database, and apply the migrations. Raises `SetupError`."""
    url = URL.create("sqlite+aiosqlite", database=str(path))
    engine = create_async_engine(url, hide_parameters=True, max_overflow=0)
    event.listen(engine.sync_engine, "connect", _configure)
    event.listen(engine.sync_engine, "begin", _begin)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        async with engine.begin() as connection:
            await connection.run_sync(_migrate)
    except (OSError, DBAPIError, CommandError) as error:
        await engine.dispose()
        raise SetupError(f"The database {path} cannot be opened: {_cause(error)}.") from None
    return engine


def _configure(connection: Any, _: Any) -> None:
    # The driver's own BEGIN leaves out schema changes, so an interrupted migration would stay.
    connection.isolation_level = None
    cursor = connection.cursor()
    for pragma in _PRAGMAS:
        cursor.execute(f"PRAGMA {pragma}")
    cursor.close()


def _begin(connection: Connection) -> None:
    # A writer locks at once: SQLite does not wait for a lock that a reading transaction asks for.
    writes = connection.get_execution_options().get("writes")
    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")


def _migrate(connection: Connection) -> None:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("modbot_migrations")).replace("%", "%%"))
    command.upgrade(config, "head")


def _cause(error: Exception) -> str:
    if isinstance(error, CommandError):
        return "a newer release of modbot wrote it, so upgrade modbot"
    return str(error.orig) if isinstance(error, DBAPIError) else str(error)
