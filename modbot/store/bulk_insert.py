"""The insert of hundreds of rows, for the tables that every message adds to.

On SQLite they go as one JSON text, which the database's thread takes apart. Row by row, the event
loop would convert every value, and the thread would wait for the interpreter's lock at each row.
"""

import json
from collections.abc import Sequence

from sqlalchemy import Table, bindparam, func, literal_column, select, true
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.asyncio import AsyncConnection

from modbot.store.moment import milliseconds_of
from modbot.store.queries import updating

Row = Sequence[object]
"""Short texts such as ids, numbers, times or None."""


class BulkInsert:
    """An insert into some of a table's columns. With `updates`, a known key updates its row."""

    def __init__(self, table: Table, columns: Sequence[str], *, updates: bool = False) -> None:
        self._columns = columns
        row = func.json_each(bindparam("rows")).table_valued("value").c.value
        values = (func.json_extract(row, literal_column(f"'$[{n}]'")) for n in range(len(columns)))
        # Without a WHERE, SQLite takes the ON of ON CONFLICT for that of a join.
        from_json = sqlite.insert(table).from_select(columns, select(*values).where(true()))
        self._on_sqlite, self._on_postgresql = (
            updating(each, columns) if updates else each
            for each in (from_json, postgresql.insert(table))
        )

    async def run(self, connection: AsyncConnection, rows: Sequence[Row]) -> None:
        if rows and connection.dialect.name == "sqlite":
            text = json.dumps(rows, default=milliseconds_of)
            await connection.execute(self._on_sqlite, {"rows": text})
        elif rows:
            named = [dict(zip(self._columns, row, strict=True)) for row in rows]
            await connection.execute(self._on_postgresql, named)
