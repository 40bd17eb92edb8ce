"""The SQLAlchemy engine: connecting, beginning transactions, and updating the tables."""

import asyncio
import sqlite3
from functools import partial
from importlib.util import find_spec
from typing import Any, cast

from sqlalchemy import Column, Connection, MetaData, String, Table, event, inspect, select
from sqlalchemy.exc import DBAPIError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from sqlalchemy.ext.asyncio import AsyncEngine, create_async_engine

from modbot.errors import SetupError
from modbot.store.backup import back_up
from modbot.store.database_url import DatabaseUrl
from modbot.store.postgresql_options import for_asyncpg
from modbot.store.sqlite import SqliteConnection, check_sqlite, connect_to
from modbot.store.tables import FORMAT, metadata

SQLITE_CONNECTIONS = 5

_VERSION = Table("alembic_version", MetaData(), Column("version_num", String(32), primary_key=True))
_WRITERS_LOCK = int.from_bytes(b"modbot")
# With these the server releases the locks of a frozen or unreachable process, so others can go on.
_AGAINST_STUCK_PEERS = {
    "lock_timeout": "5s",
    "idle_in_transaction_session_timeout": "30s",
    "tcp_keepalives_idle": "15",
    "tcp_keepalives_interval": "5",
    "tcp_keepalives_count": "3",
}
# SQLSTATE prefixes of temporary faults: connection, a full disk, locks, shutdown, input or output.
_TEMPORARY_STATES = ("08", "25006", "25P03", "40", "53", "55", "57", "58")


async def open_engine(database: DatabaseUrl) -> AsyncEngine:
    """Open or create the database, and apply the migrations. Raises `SetupError`."""
    engine = connect(database)
    try:
        if database.file:
            database.file.parent.mkdir(parents=True, exist_ok=True)
            async with engine.connect() as connection:  # Before 3.38, a build may lack JSON.
                await connection.exec_driver_sql("SELECT json_array()")
        if (found := await format_of(engine, database)) != FORMAT:
            if found and database.file:
                copy = database.file.with_name(f"{database.file.name}.format-{found}")
                await asyncio.to_thread(back_up, database.file, copy)
            async with engine.execution_options(writes=True).begin() as connection:
                await connection.run_sync(_bring_up_to_date)
        if database.file:  # Only now, so that a file that is refused stays untouched.
            async with engine.connect() as connection:
                await connection.run_sync(_use_write_ahead_log)
    except Exception as error:
        await engine.dispose()
        raise cannot_open(database, error) from None
    return engine


def connect(database: DatabaseUrl) -> AsyncEngine:
    """An engine whose transactions read a snapshot or, with the option `writes`, write alone."""
    if database.file:
        check_sqlite()
        creator = partial(connect_to, database.file)
        engine = create_async_engine(
            database.url,
            hide_parameters=True,
            max_overflow=0,
            pool_size=SQLITE_CONNECTIONS,
            pool_use_lifo=True,
            async_creator=creator,
        )
        event.listen(engine.sync_engine, "begin", _begin_sqlite)
        return engine
    if find_spec("asyncpg") is None:
        raise SetupError("PostgreSQL needs an extra: install modbot as modbot[postgres].")
    url, arguments = for_asyncpg(database.url)
    engine = create_async_engine(url, hide_parameters=True, max_overflow=0, connect_args=arguments)
    event.listen(engine.sync_engine, "connect", _set_timeouts)
    event.listen(engine.sync_engine, "begin", _begin_postgresql)
    return engine


async def format_of(engine: AsyncEngine, database: DatabaseUrl) -> str | None:
    """The revision that the database is at; None if it is empty. It changes nothing."""
    async with engine.connect() as connection:
        found = await connection.run_sync(_format)
    if found not in (None, FORMAT):
        from modbot.store.migrating import formats

        if found not in formats():
            raise SetupError(
                f"A newer release of modbot wrote the database {database}: upgrade modbot."
            )
    return found


async def is_current(database: DatabaseUrl) -> bool:
    """Whether opening it would change nothing. Raises `SetupError`."""
    engine = connect(database)
    try:
        return await format_of(engine, database) == FORMAT
    except Exception as error:
        raise cannot_open(database, error) from None
    finally:
        await engine.dispose()


def cannot_open(database: DatabaseUrl, error: Exception) -> SetupError:
    if isinstance(error, SetupError):
        return error
    return SetupError(f"The database {database} cannot be opened: {cause_of(error)}.")


def is_temporary(error: Exception) -> bool:
    """Whether the fault is the database's own, such as a lock, a full disk or a lost connection."""
    if isinstance(error, OperationalError | sqlite3.OperationalError | OSError | PoolTimeout):
        return True
    state = getattr(getattr(error, "orig", error), "sqlstate", None) or ""
    return state.startswith(_TEMPORARY_STATES) or getattr(error, "connection_invalidated", False)


def cause_of(error: Exception) -> str:
    cause = str(error.orig if isinstance(error, DBAPIError) else error).partition("\n")[0]
    return cause.rpartition(">: ")[2].removesuffix(".") or type(error).__name__


def _use_write_ahead_log(connection: Connection) -> None:
    cursor = connection.connection.cursor()  # Outside a transaction, as SQLite demands.
    cursor.execute("PRAGMA journal_mode=WAL")
    cursor.close()


def _begin_sqlite(connection: Connection) -> None:
    # A writer takes its lock first: once a transaction has read, SQLite fails rather than wait.
    options = connection.get_execution_options()
    if not options.get("peeks"):
        driver = cast(SqliteConnection, connection.connection.driver_connection)
        driver.begin("BEGIN IMMEDIATE" if options.get("writes") else "BEGIN")


def _set_timeouts(connection: Any, _record: object) -> None:
    # Not as start-up parameters, which a pooler such as PgBouncer refuses.
    script = "; ".join(f"SET {name} = '{value}'" for name, value in _AGAINST_STUCK_PEERS.items())
    connection.run_async(lambda driver: driver.execute(script))


def _begin_postgresql(connection: Connection) -> None:
    # One writer among all processes, as in SQLite, so that every change can trust what it reads.
    if connection.get_execution_options().get("writes"):
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITERS_LOCK})")
    else:
        connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")


def _format(connection: Connection) -> str | None:
    if not inspect(connection).has_table(_VERSION.name):
        return None
    found: str | None = connection.scalar(select(_VERSION))
    return found


def _bring_up_to_date(connection: Connection) -> None:
    if _format(connection):  # Asked again under the lock, as another process may have been first.
        from modbot.store.migrating import migrate

        migrate(connection)
    else:
        _VERSION.create(connection, checkfirst=True)
        metadata.create_all(connection, checkfirst=False)
        connection.execute(_VERSION.insert().values(version_num=FORMAT))
