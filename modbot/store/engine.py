"""Connects to the database, and brings its tables up to date."""

import asyncio
from functools import partial
from importlib.util import find_spec

from sqlalchemy import Column, Connection, MetaData, String, Table, event, inspect, select
from sqlalchemy.exc import DBAPIError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeout
from sqlalchemy.ext.asyncio import AsyncEngine, create_async_engine

from modbot.errors import SetupError
from modbot.store.backup import back_up
from modbot.store.database_url import DatabaseUrl
from modbot.store.sqlite import connect_to
from modbot.store.tables import FORMAT, metadata

_VERSION = Table("alembic_version", MetaData(), Column("version_num", String(32), primary_key=True))
_WRITERS_LOCK = int.from_bytes(b"modbot")
# The server ends a frozen or unreachable process's transaction and claims, for the others' sake.
_AGAINST_STUCK_PEERS = {
    "lock_timeout": "5s",
    "idle_in_transaction_session_timeout": "30s",
    "tcp_keepalives_idle": "15",
    "tcp_keepalives_interval": "5",
    "tcp_keepalives_count": "3",
}
# Connection, resources (a full disk), locks, shutdown, and input or output.
_PASSING_STATES = ("08", "25006", "25P03", "40", "53", "55", "57", "58")


async def open_engine(place: DatabaseUrl) -> AsyncEngine:
    """Open or create the database, and apply the migrations. Raises `SetupError`."""
    engine = connect(place)
    try:
        if place.file:
            place.file.parent.mkdir(parents=True, exist_ok=True)
        if (found := await format_of(engine, place)) != FORMAT:
            if found and place.file:
                copy = place.file.with_name(f"{place.file.name}.format-{found}")
                await asyncio.to_thread(back_up, place.file, copy)
            async with engine.execution_options(writes=True).begin() as connection:
                await connection.run_sync(_bring_up_to_date)
        if place.file:  # Only now, so that a file that is refused stays untouched.
            async with engine.connect() as connection:
                await connection.run_sync(_use_write_ahead_log)
    except Exception as error:
        await engine.dispose()
        raise cannot_open(place, error) from None
    return engine


def connect(place: DatabaseUrl) -> AsyncEngine:
    """Its transactions read a snapshot or, with the option `writes`, are the only writer."""
    if place.file:
        creator = partial(connect_to, place.file)
        engine = create_async_engine(
            place.url,
            hide_parameters=True,
            max_overflow=0,
            pool_use_lifo=True,
            async_creator=creator,
        )
        event.listen(engine.sync_engine, "begin", _begin_sqlite)
        return engine
    if find_spec("asyncpg") is None:
        raise SetupError("PostgreSQL needs an extra: install modbot as modbot[postgres].")
    patience = {"timeout": 10, "command_timeout": 300, "server_settings": _AGAINST_STUCK_PEERS}
    engine = create_async_engine(
        place.url, hide_parameters=True, max_overflow=0, connect_args=patience
    )
    event.listen(engine.sync_engine, "begin", _begin_postgresql)
    return engine


async def format_of(engine: AsyncEngine, place: DatabaseUrl) -> str | None:
    """The revision that the database is at; None if it is empty. It changes nothing."""
    async with engine.connect() as connection:
        found = await connection.run_sync(_format)
    if found not in (None, FORMAT):
        from modbot.store.migrating import formats

        if found not in formats():
            raise SetupError(
                f"A newer release of modbot wrote the database {place}: upgrade modbot."
            )
    return found


async def is_current(place: DatabaseUrl) -> bool:
    """Whether opening it would change nothing. Raises `SetupError`."""
    engine = connect(place)
    try:
        return await format_of(engine, place) == FORMAT
    except Exception as error:
        raise cannot_open(place, error) from None
    finally:
        await engine.dispose()


def cannot_open(place: DatabaseUrl, error: Exception) -> SetupError:
    if isinstance(error, SetupError):
        return error
    return SetupError(f"The database {place} cannot be opened: {cause_of(error)}.")


def will_pass(error: Exception) -> bool:
    """Whether the fault is the database's own, such as a lock, a full disk or a lost connection."""
    if isinstance(error, OperationalError | OSError | PoolTimeout):
        return True
    state = getattr(getattr(error, "orig", error), "sqlstate", None) or ""
    return state.startswith(_PASSING_STATES) or getattr(error, "connection_invalidated", False)


def cause_of(error: Exception) -> str:
    cause = str(error.orig if isinstance(error, DBAPIError) else error).partition("\n")[0]
    return cause.rpartition(">: ")[2].removesuffix(".") or type(error).__name__


def _use_write_ahead_log(connection: Connection) -> None:
    cursor = connection.connection.cursor()  # Outside a transaction, as SQLite demands.
    cursor.execute("PRAGMA journal_mode=WAL")
    cursor.close()


def _begin_sqlite(connection: Connection) -> None:
    # A writer locks at once: SQLite does not wait for a lock that a reading transaction asks for.
    if connection.get_execution_options().get("writes"):
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    elif not connection.get_execution_options().get("peeks"):
        connection.connection.driver_connection.begin_reading()  # type: ignore[union-attr]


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
