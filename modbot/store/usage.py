"""The daily counts of each provider's calls and failures."""

from collections.abc import Mapping

from sqlalchemy import select

from modbot.store.queries import Queries
from modbot.store.tables import provider_usage as usage


class UsageQueries(Queries):
    """The queries on the daily counts of calls to providers."""

    async def add(self, counts: Mapping[tuple[str, str, str], int]) -> None:
        for (day, provider, kind), count in counts.items():
            row = self._insert(usage).values(day=day, provider=provider, kind=kind, count=count)
            more = {"count": usage.c.count + count}
            await self._db.execute(
                row.on_conflict_do_update(index_elements=list(usage.primary_key), set_=more)
            )

    async def on(self, day: str) -> dict[tuple[str, str, str], int]:
        rows = await self._db.execute(select(usage).where(usage.c.day == day))
        return {(day, provider, kind): count for _, provider, kind, count in rows}
