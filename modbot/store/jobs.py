"""The due actions, and the record of how each one ended."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import IntEnum
from typing import Any

from sqlalchemy import exists, func, insert, select, update

from modbot.store.section import Section
from modbot.store.tables import cases, jobs
from modbot.values.cases import Case, Job, JobStatus
from modbot.values.chat import platform_of
from modbot.values.decisions import Order


class Stage(IntEnum):
    """To `TELL` waits for the case's `ACT` jobs, so that what is said is what happened."""

    ACT = 0
    TELL = 1
    LATER = 2


@dataclass(frozen=True, slots=True, kw_only=True)
class NewJob:
    """A job about to be stored."""

    order: Order
    lane: str
    stage: Stage
    target: str = ""
    room: str = ""
    status: JobStatus = "due"
    detail: str = ""
    due_at: datetime | None = None


class Jobs(Section):
    async def add(self, case: Case, new: Sequence[NewJob], now: datetime) -> None:
        rows = [
            {
                "case_id": case.id,
                "name": job.order.name,
                "seconds": round(job.order.length.total_seconds()) if job.order.length else None,
                "step": job.order.step,
                "target": job.target,
                "room": job.room,
                "platform": platform_of(case.community),
                "lane": job.lane,
                "stage": job.stage,
                "status": job.status,
                "detail": job.detail,
                "attempts": 0,
                "created_at": now,
                "due_at": job.due_at or now,
            }
            for job in new
        ]
        if rows:
            await self._db.execute(insert(jobs), rows)

    async def ready(
        self, now: datetime, platforms: Collection[str], busy: Collection[str], limit: int = 500
    ) -> list[Job]:
        """The jobs that can start: due, in a free lane, and past their case's earlier stages."""
        earlier = jobs.alias()
        blocked = exists().where(
            earlier.c.case_id == jobs.c.case_id,
            (earlier.c.stage == Stage.ACT) & (jobs.c.stage == Stage.TELL),
            # Concatenation keeps the planner on the index by case: a raid leaves thousands due.
            earlier.c.status + "" == "due",
        )
        query = select(jobs).where(
            jobs.c.status == "due",
            jobs.c.due_at <= now,
            jobs.c.platform.in_(platforms),
            jobs.c.lane.not_in(busy),
            ~blocked,
        )
        rows = await self._db.execute(query.order_by(jobs.c.stage, jobs.c.id).limit(limit))
        return [job_from(row) for row in rows]

    async def is_due(self, number: int) -> bool:
        return bool(
            await self._db.scalar(select(jobs.c.status == "due").where(jobs.c.id == number))
        )

    async def cancel(self, numbers: Iterable[int]) -> None:
        """Cancel those that are still due."""
        query = update(jobs).where(jobs.c.id.in_(list(numbers)), jobs.c.status == "due")
        await self._db.execute(query.values(status="cancelled", detail=""))

    async def cancel_deletions(self, community: str) -> None:
        theirs = select(cases.c.id).where(cases.c.community == community)
        query = update(jobs).where(
            jobs.c.status == "due",
            jobs.c.name.in_(["delete", "withhold"]),
            jobs.c.case_id.in_(theirs),
        )
        await self._db.execute(query.values(status="cancelled", detail="the group got a new id"))

    async def next_due(self, now: datetime) -> datetime | None:
        query = select(func.min(jobs.c.due_at)).where(jobs.c.status == "due", jobs.c.due_at > now)
        moment: datetime | None = await self._db.scalar(query)
        return moment

    async def finish(self, numbers: Collection[int], status: JobStatus, detail: str) -> None:
        await self._db.execute(
            update(jobs).where(jobs.c.id.in_(numbers)).values(status=status, detail=detail)
        )

    async def postpone(
        self, numbers: Collection[int], until: datetime, detail: str, *, counts: bool
    ) -> None:
        attempts = jobs.c.attempts + int(counts)
        query = update(jobs).where(jobs.c.id.in_(numbers), jobs.c.status == "due")
        await self._db.execute(query.values(due_at=until, detail=detail, attempts=attempts))


def job_from(row: Any) -> Job:
    length = None if row.seconds is None else timedelta(seconds=row.seconds)
    return Job(
        id=row.id,
        case_id=row.case_id,
        order=Order(row.name, length, row.step),
        lane=row.lane,
        target=row.target,
        room=row.room,
        status=row.status,
        detail=row.detail,
        attempts=row.attempts,
        created_at=row.created_at,
    )
