"""The base of each group of queries."""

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
        return (
            sqlite.insert(table) if self._db.dialect.name == "sqlite" else postgresql.insert(table)
        )

    async def _put(self, table: Table, **row: Any) -> None:
        """Insert a row, or update the given columns of the one with the same primary key."""
        keys = list(table.primary_key)
        await self._db.execute(
            self._insert(table).values(row).on_conflict_do_update(index_elements=keys, set_=row)
        )
