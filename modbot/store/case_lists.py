"""The queries that choose which of a community's cases to list. Each returns their numbers."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple, get_args

from sqlalchemy import ColumnElement, func, select, union_all

from modbot.store.cases import MOST_URGENT_FIRST
from modbot.store.queries import Queries
from modbot.store.tables import appeals, cases
from modbot.values.cases import CaseStatus

_APPEALED = select(appeals.c.case_id).where(appeals.c.status == "open")


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseSearch:
    """A filter on one community's cases. An empty value allows any."""

    member: str = ""
    status: str = ""
    rule: str = ""
    label: str = ""
    """No index has both it and `rule`."""
    before: tuple[datetime, int] | None = None
    """The time and number of the case that the page follows."""


class Waiting(NamedTuple):
    """The first of the cases that wait, and how many do."""

    numbers: list[int]
    total: int


class CaseListQueries(Queries):
    """The queries behind the dashboard's lists."""

    async def found(self, community: str, search: CaseSearch, limit: int) -> list[int]:
        """Newest first. The cost does not grow with the number of cases, or with the page's."""
        given = {"member": search.member, "rule": search.rule, "label": search.label}
        query = select(cases.c.id, cases.c.created_at).where(cases.c.community == community)
        # Adding "" keeps the planner off a column's index: a member's own is the narrowest.
        for name, value in given.items():
            column = cases.c[name] + "" if search.member and name != "member" else cases.c[name]
            query = query.where(column == value) if value else query
        if search.before:
            time, number = search.before
            is_earlier = (cases.c.created_at < time) | (cases.c.id < number)
            query = query.where(cases.c.created_at <= time, is_earlier)
        query = query.order_by(cases.c.created_at.desc(), cases.c.id.desc()).limit(limit)
        if search.member:
            query = query.where(cases.c.status + "" == search.status) if search.status else query
            return list(await self._db.scalars(query))
        # The indexes are in order of time within a status, so take the newest of each and merge.
        statuses = [search.status] if search.status else get_args(CaseStatus)
        parts = (select(query.where(cases.c.status == each).subquery()) for each in statuses)
        rows = await self._db.execute(union_all(*parts))
        newest = sorted(rows, key=lambda row: (row.created_at, row.id), reverse=True)
        return [row.id for row in newest[:limit]]

    async def in_review(self, community: str, limit: int) -> Waiting:
        return await self._waiting(community, "open", limit, *MOST_URGENT_FIRST)

    async def held(self, community: str, limit: int) -> Waiting:
        return await self._waiting(community, "held", limit, cases.c.created_at.asc())

    async def appealed(self, community: str, limit: int) -> Waiting:
        """Those that have waited longest."""
        query = _APPEALED.join(cases).where(cases.c.community + "" == community)
        numbers = list(await self._db.scalars(query.order_by(appeals.c.filed_at, cases.c.id)))
        return Waiting(numbers[:limit], len(numbers))

    async def of_members(
        self, community: str, members: Collection[str], newest: int, newest_open: int
    ) -> list[int]:
        """So many of each member's newest cases, and of their open ones."""
        place = partial(func.row_number().over, order_by=cases.c.id.desc())
        theirs = select(
            cases.c.id,
            cases.c.status,
            place(partition_by=cases.c.member).label("place"),
            place(partition_by=(cases.c.member, cases.c.status)).label("in_status"),
        ).where(cases.c.member.in_(members), cases.c.community + "" == community)
        ranked = theirs.subquery().c
        is_open = (ranked.status == "open") & (ranked.in_status <= newest_open)
        return list(
            await self._db.scalars(select(ranked.id).where((ranked.place <= newest) | is_open))
        )

    async def _waiting(
        self,
        community: str,
        status: CaseStatus,
        limit: int,
        *order: ColumnElement[Any],
    ) -> Waiting:
        where = (cases.c.community == community, cases.c.status == status)
        query = select(cases.c.id).where(*where, cases.c.id.not_in(_APPEALED))
        numbers = list(await self._db.scalars(query.order_by(*order, cases.c.id).limit(limit)))
        return Waiting(numbers, await self._db.scalar(query.with_only_columns(func.count())) or 0)
