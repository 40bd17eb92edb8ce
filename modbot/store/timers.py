"""The queries on timers: the calls that are due at a later time, and belong to no case."""

from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import delete, func, insert, select, update

from modbot.store.queries import Queries
from modbot.store.tables import jobs, timers
from modbot.values.job_kinds import JOB_KINDS, Stage

_MOST_IN_A_BATCH = 100


@dataclass(frozen=True, slots=True, kw_only=True)
class Timer:
    """One stored call."""

    name: str
    """Of its handler."""
    community: str
    room: str
    argument: str
    """It is not encrypted, so it holds nothing that a member wrote."""
    created_at: datetime
    due_at: datetime


class TimerQueries(Queries):
    """The queries on timers."""

    async def add(self, new: Iterable[Timer]) -> None:
        if rows := [asdict(timer) for timer in new]:
            await self._db.execute(insert(timers), rows)
            self._changes.timers = True

    async def earliest(self) -> dict[str, datetime]:
        """When each community's first is due."""
        query = select(timers.c.community, func.min(timers.c.due_at).label("due_at"))
        rows = await self._db.execute(query.group_by(timers.c.community))
        return {row.community: row.due_at for row in rows}

    async def acting(self, now: datetime) -> set[str]:
        """The communities with a sanction due now, or with any deletion still to be done."""
        deletions = [kind.name for kind in JOB_KINDS.values() if kind.deletes]
        query = select(jobs.c.community).where(jobs.c.status == "due", jobs.c.stage == Stage.ACT)
        query = query.where((jobs.c.due_at <= now) | jobs.c.name.in_(deletions))
        return set(await self._db.scalars(query.distinct()))

    async def next_batch(self, community: str, now: datetime) -> dict[int, Timer]:
        """By number: the one that has been due longest, and others of its name and room."""
        due = select(timers).where(timers.c.community == community, timers.c.due_at <= now)
        due = due.order_by(timers.c.due_at)
        if (first := (await self._db.execute(due.limit(1))).first()) is None:
            return {}
        alike = due.where(timers.c.name == first.name, timers.c.room == first.room)
        rows = [row._asdict() for row in await self._db.execute(alike.limit(_MOST_IN_A_BATCH))]
        numbers = [row.pop("id") for row in rows]
        return {number: Timer(**row) for number, row in zip(numbers, rows, strict=True)}

    async def postpone(self, numbers: Collection[int], until: datetime) -> None:
        await self._db.execute(update(timers).where(timers.c.id.in_(numbers)).values(due_at=until))

    async def drop(self, numbers: Collection[int]) -> None:
        await self._db.execute(delete(timers).where(timers.c.id.in_(numbers)))
