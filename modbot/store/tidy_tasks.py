"""The queries on the messages that tidying is to remove."""

from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import delete, func, insert, select, update

from modbot.store.queries import Queries
from modbot.store.tables import jobs, tidy_tasks
from modbot.values.job_kinds import JOB_KINDS, Stage

TidyKind = Literal["plain", "warning", "prompt", "shared prompt"]
"""What the message is. All but a plain one stay for as long as a member needs them."""

_MOST_IN_A_BATCH = 100


@dataclass(frozen=True, slots=True, kw_only=True)
class TidyTask:
    """A message that is to be removed from its room once it has stayed long enough."""

    kind: TidyKind
    community: str
    room: str
    message: str
    cases: tuple[int, ...] = ()
    """Those that it speaks of."""
    created_at: datetime
    due_at: datetime


class TidyTaskQueries(Queries):
    """The queries on tidy tasks."""

    async def add(self, new: Iterable[TidyTask]) -> None:
        if rows := [asdict(task) | {"cases": " ".join(map(str, task.cases))} for task in new]:
            await self._db.execute(insert(tidy_tasks), rows)
            self._changes.tidy_tasks = True

    async def earliest(self) -> dict[str, datetime]:
        """When each community's first is due."""
        query = select(tidy_tasks.c.community, func.min(tidy_tasks.c.due_at).label("due_at"))
        rows = await self._db.execute(query.group_by(tidy_tasks.c.community))
        return {row.community: row.due_at for row in rows}

    async def acting(self, now: datetime) -> set[str]:
        """The communities with a sanction due now, or with any deletion still to be done."""
        deletions = [kind.name for kind in JOB_KINDS.values() if kind.deletes]
        query = select(jobs.c.community).where(jobs.c.status == "due", jobs.c.stage == Stage.ACT)
        query = query.where((jobs.c.due_at <= now) | jobs.c.name.in_(deletions))
        return set(await self._db.scalars(query.distinct()))

    async def next_batch(self, community: str, now: datetime) -> dict[int, TidyTask]:
        """By number: the one that has been due longest, and others of its kind and room."""
        due = select(tidy_tasks).where(
            tidy_tasks.c.community == community, tidy_tasks.c.due_at <= now
        )
        due = due.order_by(tidy_tasks.c.due_at)
        if (first := (await self._db.execute(due.limit(1))).first()) is None:
            return {}
        alike = due.where(tidy_tasks.c.kind == first.kind, tidy_tasks.c.room == first.room)
        rows = [row._asdict() for row in await self._db.execute(alike.limit(_MOST_IN_A_BATCH))]
        for row in rows:
            row["cases"] = tuple(map(int, row["cases"].split()))
        numbers = [row.pop("id") for row in rows]
        return {number: TidyTask(**row) for number, row in zip(numbers, rows, strict=True)}

    async def postpone(self, number: int, until: datetime) -> None:
        await self._db.execute(
            update(tidy_tasks).where(tidy_tasks.c.id == number).values(due_at=until)
        )

    async def drop(self, numbers: Collection[int]) -> None:
        await self._db.execute(delete(tidy_tasks).where(tidy_tasks.c.id.in_(numbers)))
