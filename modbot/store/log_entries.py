"""The queries on the entries that wait to be posted to a log room."""

from collections.abc import Collection, Sequence

from sqlalchemy import delete, insert, select

from modbot.store.queries import Queries
from modbot.store.tables import log_entries
from modbot.values.chat import platform_of
from modbot.values.log_entry import LogEntry

_ADD = insert(log_entries)


class LogEntryQueries(Queries):
    """The queries on log entries."""

    async def add(self, community: str, entries: Sequence[LogEntry]) -> None:
        rows = [
            {
                "community": community,
                "case_id": entry.case,
                "account": entry.by and f"{platform_of(community)}:{entry.by.moderator}",
                "at": entry.at,
                "entry": self._vault.seal(entry),
            }
            for entry in entries
        ]
        if rows:
            await self._db.execute(_ADD, rows)
            self._changes.logs.add(community)

    async def communities(self) -> set[str]:
        """Those that have entries waiting."""
        return set(await self._db.scalars(select(log_entries.c.community).distinct()))

    async def oldest(self, community: str, limit: int) -> dict[int, LogEntry | None]:
        """By rising number. None for one that another key sealed."""
        query = select(log_entries).where(log_entries.c.community == community)
        rows = await self._db.execute(query.order_by(log_entries.c.id).limit(limit))
        return {row.id: self._vault.unseal(LogEntry, row.entry) for row in rows}

    async def drop(self, numbers: Collection[int]) -> None:
        await self._db.execute(delete(log_entries).where(log_entries.c.id.in_(numbers)))
