"""The copy of a whole history from SQLite into PostgreSQL."""

from sqlalchemy import BigInteger, Table, func, insert, literal_column, select, text
from sqlalchemy.ext.asyncio import AsyncConnection

from modbot.errors import InputError, ModbotError, SetupError
from modbot.store.database_url import DatabaseUrl
from modbot.store.engine import cause_of, open_engine
from modbot.store.tables import metadata

_ROWS_AT_ONCE = 2000


async def copy_history(source: DatabaseUrl, target: DatabaseUrl) -> dict[str, int]:
    """Copy one snapshot in one transaction, and return each table's number of rows."""
    engines = [await open_engine(source)]
    try:
        engines.append(await open_engine(target))
        async with (
            engines[0].begin() as old,
            engines[1].execution_options(writes=True).begin() as new,
        ):
            for table in metadata.sorted_tables:
                if await _count(new, table):
                    raise InputError(f"The database {target} is not empty, so nothing was copied.")
            counts = {table.name: await _copy(old, new, table) for table in metadata.sorted_tables}
            for table in metadata.sorted_tables:
                await _continue_numbering(old, new, table)
    except ModbotError:
        raise
    except Exception as error:
        raise SetupError(f"Nothing was copied: {cause_of(error)}.") from None
    finally:
        for engine in engines:
            await engine.dispose()
    return counts


async def _copy(old: AsyncConnection, new: AsyncConnection, table: Table) -> int:
    # In pages, because the SQLite connection fetches all of a statement's rows at once.
    rowid = literal_column("rowid", BigInteger)
    page = first = select(rowid, table).order_by(rowid).limit(_ROWS_AT_ONCE)
    while rows := (await old.execute(page)).all():
        await new.execute(
            insert(table), [dict(zip(table.c.keys(), row[1:], strict=True)) for row in rows]
        )
        page = first.where(rowid > rows[-1][0])
    return await _count(new, table)


async def _count(connection: AsyncConnection, table: Table) -> int:
    return await connection.scalar(select(func.count()).select_from(table)) or 0


async def _continue_numbering(old: AsyncConnection, new: AsyncConnection, table: Table) -> None:
    """Number new rows after every number ever used: members may still quote an erased case's."""
    if (key := table.autoincrement_column) is None:
        return
    used = text("SELECT seq FROM sqlite_sequence WHERE name = :name")
    last = await old.scalar(used, {"name": table.name}) or await old.scalar(select(func.max(key)))
    if last:
        sequence = func.pg_get_serial_sequence(table.name, key.name)
        await new.execute(select(func.setval(sequence, last)))
