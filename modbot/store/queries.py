"""The base of each group of queries."""

import functools
from typing import Any

from sqlalchemy import Table
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.asyncio import AsyncConnection

from modbot.store.changes import Changes
from modbot.store.vault import Vault


class Queries:
    """The queries on one subject, inside one transaction."""

    def __init__(self, connection: AsyncConnection, vault: Vault, changes: Changes) -> None:
        self._db = connection
        self._vault = vault
        self._changes = changes

    def _insert(self, table: Table) -> sqlite.Insert | postgresql.Insert:
        """An insert that can say what to do on a conflict."""
        return _insert(self._db.dialect.name, table)

    async def _put(self, table: Table, **row: Any) -> None:
        """Insert a row, or update the given columns of the one with the same primary key."""
        await self._put_all(table, [row])

    async def _put_all(self, table: Table, rows: list[dict[str, Any]]) -> None:
        """As `_put`, for any number of rows with the same columns."""
        if rows:
            await self._db.execute(_upsert(self._db.dialect.name, table, tuple(rows[0])), rows)


def _insert(dialect: str, table: Table) -> sqlite.Insert | postgresql.Insert:
    return sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)


@functools.cache  # Building a statement costs more than running it.
def _upsert(
    dialect: str, table: Table, columns: tuple[str, ...]
) -> sqlite.Insert | postgresql.Insert:
    insert = _insert(dialect, table)
    given = {name: insert.excluded[name] for name in columns}
    return insert.on_conflict_do_update(index_elements=list(table.primary_key), set_=given)
