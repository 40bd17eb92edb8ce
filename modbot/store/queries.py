"""The base of each group of queries."""

import functools
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Table
from sqlalchemy.dialects import postgresql, sqlite
from sqlalchemy.ext.asyncio import AsyncConnection

from modbot.store.changes import Changes
from modbot.store.vault import Vault

Insert = sqlite.Insert | postgresql.Insert
"""One that can say what to do on a conflict."""


class Queries:
    """The queries on one subject, inside one transaction."""

    def __init__(self, connection: AsyncConnection, vault: Vault, changes: Changes) -> None:
        self._db = connection
        self._vault = vault
        self._changes = changes

    def _insert(self, table: Table) -> Insert:
        return _insert(self._db.dialect.name, table)

    async def _put(self, table: Table, **row: Any) -> None:
        """Insert a row, or update the given columns of the one with the same primary key."""
        await self._put_all(table, [row])

    async def _put_all(self, table: Table, rows: list[dict[str, Any]]) -> None:
        """As `_put`, for any number of rows with the same columns."""
        if rows:
            await self._db.execute(_upsert(self._db.dialect.name, table, tuple(rows[0])), rows)


def updating(insert: Insert, columns: Sequence[str]) -> Insert:
    """Let it update those columns of a row that has the same primary key."""
    given = {name: insert.excluded[name] for name in columns}
    return insert.on_conflict_do_update(index_elements=list(insert.table.primary_key), set_=given)


def _insert(dialect: str, table: Table) -> Insert:
    return sqlite.insert(table) if dialect == "sqlite" else postgresql.insert(table)


@functools.cache  # Building a statement costs more than running it.
def _upsert(dialect: str, table: Table, columns: tuple[str, ...]) -> Insert:
    return updating(_insert(dialect, table), columns)
