"""Counts for the report."""

from datetime import date, datetime, timedelta

from sqlalchemy import BigInteger, func, literal_column, select, type_coerce

from modbot.store.cases import NOT_FROM_PLATFORM
from modbot.store.queries import Queries
from modbot.store.tables import appeals, cases, provider_usage
from modbot.values.statistics import Statistics


class StatisticsQueries(Queries):
    """The queries on the counts for the report."""

    async def since(
        self, title: str, start: datetime, now: datetime, community: str | None
    ) -> Statistics:
        statistics = Statistics(title=title)
        ours = [cases.c.community == community] if community else []
        # A literal, because PostgreSQL cannot group by an expression that holds a parameter.
        day = type_coerce(cases.c.created_at, BigInteger) // literal_column("86400000", BigInteger)
        keys = (day, cases.c.label, cases.c.opened_by, cases.c.status)
        counted = (cases.c.created_at >= start, NOT_FROM_PLATFORM, *ours)
        query = select(*keys, func.count()).where(*counted).group_by(*keys)
        for days, label, rule, status, count in await self._db.execute(query):
            statistics.cases[date(1970, 1, 1) + timedelta(days=int(days)), label] += count
            statistics.fired[rule] += count
            statistics.overturned[rule] += count * (status in ("dismissed", "overturned"))

        recent = (appeals.c.filed_at >= start) | (appeals.c.status == "open")
        for appeal in await self._db.execute(select(appeals).join(cases).where(recent, *ours)):
            waited = (appeal.decided_at or now) - appeal.filed_at
            statistics.waits.setdefault(appeal.status, []).append(waited)

        calls = select(provider_usage).where(provider_usage.c.day >= start.date().isoformat())
        for _, provider, kind, count in await self._db.execute(calls):
            statistics.providers[provider, kind] += count
        return statistics
