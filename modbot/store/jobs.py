"""The queries on jobs: the actions that are due, and the record of how each one ended."""

import json
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from sqlalchemy import bindparam, exists, func, insert, select, true, update

from modbot.store.json_rows import JsonRows
from modbot.store.moment import moment_from
from modbot.store.queries import Queries
from modbot.store.tables import cases, jobs
from modbot.values.cases import Case, Job, JobStatus
from modbot.values.decisions import Order
from modbot.values.job_kinds import AFTER_ABSENCE, DELETE, JOB_KINDS, JobKind, Stage
from modbot.values.new_job import NewJob

JOBS_OF_CASE = select(JsonRows(*jobs.c)).where(jobs.c.case_id == cases.c.id).scalar_subquery()
"""A column for a query on cases, read by `jobs_from_json`. A join would repeat the evidence."""

_EARLIER = jobs.alias()
_BLOCKED = exists().where(
    _EARLIER.c.case_id == jobs.c.case_id,
    (_EARLIER.c.stage == Stage.ACT) & (jobs.c.stage == Stage.TELL),
    # Adding "" keeps the planner off the index by status, which is slow when thousands are due.
    _EARLIER.c.status + "" == "due",
)
_ACTING = select(_EARLIER.c.community).where(
    _EARLIER.c.status == "due", _EARLIER.c.due_at <= bindparam("now"), _EARLIER.c.stage == Stage.ACT
)
_READY = (
    select(jobs)
    .where(jobs.c.status == "due", jobs.c.due_at <= bindparam("now"), ~_BLOCKED)
    .where((jobs.c.stage != Stage.LAST) | jobs.c.community.not_in(_ACTING))
    .where(jobs.c.lane.not_in(bindparam("busy", expanding=True)))
    .where((jobs.c.name + " " + jobs.c.community).not_in(bindparam("crowded", expanding=True)))
    .where(jobs.c.community.not_in(bindparam("others", expanding=True)))
    .order_by(jobs.c.stage, jobs.c.id)
    .limit(bindparam("limit"))
)
_NEXT_DUE = select(func.min(jobs.c.due_at).label("next_due")).where(
    jobs.c.status == "due", jobs.c.due_at > bindparam("now")
)
_READY_ROWS, _NEXT_DUE_ROW = _READY.subquery(), _NEXT_DUE.subquery()
# The outer join leaves one row, with `next_due` alone, when no job is ready.
_READY_AND_NEXT_DUE = (
    select(_READY_ROWS, _NEXT_DUE_ROW)
    .select_from(_NEXT_DUE_ROW.outerjoin(_READY_ROWS, true()))
    .order_by(_READY_ROWS.c.stage, _READY_ROWS.c.id)
)
_FINISH = update(jobs).where(jobs.c.id.in_(bindparam("numbers", expanding=True)))
_ADD = insert(jobs)
_ADD_AND_RETURN = _ADD.returning(jobs)


class JobQueries(Queries):
    """The queries on jobs."""

    async def add(self, case: Case, new: Sequence[NewJob], now: datetime) -> None:
        if new:
            await self._db.execute(_ADD, _rows(case, new, now))
            self._changes.jobs = True
            self._changes.members.add((case.community, case.member))

    async def add_to_new_case(self, case: Case, new: Sequence[NewJob], now: datetime) -> None:
        """As `add`, but if only deletions can start yet, the scheduler gets them with no query."""
        ready = [job for job in new if job.stage is not Stage.TELL]
        if ready and all(job.order.kind is DELETE and job.status == "due" for job in ready):
            rows = sorted(await self._db.execute(_ADD_AND_RETURN, _rows(case, new, now)))
            self._changes.deleting.append(replace(case, jobs=tuple(map(_job, rows))))
        else:
            await self.add(case, new, now)

    async def ready(
        self,
        now: datetime,
        serves: Callable[[str], bool],
        busy: Collection[str] = (),
        crowded: Collection[str] = (),
        limit: int = 500,
    ) -> list[Job]:
        """The jobs that can start: due, in a free lane, of no `crowded` kind, and not waiting."""
        return (await self.ready_and_next_due(now, serves, busy, crowded, limit))[0]

    async def ready_and_next_due(
        self,
        now: datetime,
        serves: Callable[[str], bool],
        busy: Collection[str] = (),
        crowded: Collection[str] = (),
        limit: int = 500,
    ) -> tuple[list[Job], datetime | None]:
        """The answers of `ready` and `next_due`, from one statement."""
        asked: dict[str, Any] = {"now": now, "others": [], "limit": limit}
        asked |= {"busy": list(busy), "crowded": list(crowded)}
        while True:
            found = (await self._db.execute(_READY_AND_NEXT_DUE, asked)).all()
            rows = found if found[0].id is not None else []
            others = {row.community for row in rows if not serves(row.community)}
            if not others or len(rows) < limit:
                ours = [_job(row) for row in rows if row.community not in others]
                return ours, found[0].next_due
            asked["others"] += others

    async def count_due(self, now: datetime) -> int:
        query = select(func.count()).where(jobs.c.status == "due", jobs.c.due_at <= now)
        return await self._db.scalar(query) or 0

    async def any_rate_limited(self, community: str, now: datetime) -> bool:
        """Whether a deletion or a sanction is sitting out a pause that the platform asked for."""
        query = select(jobs.c.id).where(jobs.c.status == "due", jobs.c.due_at > now)
        # Only such a pause is not counted as an attempt.
        query = query.where(jobs.c.stage == Stage.ACT, jobs.c.attempts == 0, jobs.c.detail != "")
        return (
            await self._db.scalar(query.where(jobs.c.community == community).limit(1)) is not None
        )

    async def is_due(self, number: int) -> bool:
        return bool(
            await self._db.scalar(select(jobs.c.status == "due").where(jobs.c.id == number))
        )

    async def due_for(self, community: str, member: str) -> list[Job]:
        """The jobs of a member's cases that are still to be done, now or later."""
        theirs = select(cases.c.id).where(cases.c.member == member, cases.c.community == community)
        query = select(jobs).where(jobs.c.case_id.in_(theirs), jobs.c.status + "" == "due")
        return [_job(row) for row in await self._db.execute(query.order_by(jobs.c.id))]

    async def count_sanctioned(self, community: str, since: datetime, most: int) -> int:
        """For how many members a sanction has been ordered, counting no further than `most`."""
        names = [kind.name for kind in JOB_KINDS.values() if kind.imposes]
        query = select(jobs.c.lane).distinct().where(jobs.c.status.in_(["due", "done"]))
        query = query.where(jobs.c.due_at >= since, jobs.c.community == community)
        return len((await self._db.execute(query.where(jobs.c.name.in_(names)).limit(most))).all())

    async def count_done(self, kind: JobKind, community: str, since: datetime) -> int:
        query = select(func.count()).where(jobs.c.status == "done", jobs.c.due_at >= since)
        query = query.where(jobs.c.name == kind.name, jobs.c.community == community)
        return await self._db.scalar(query) or 0

    async def resume_after_absence(self, community: str, member: str, now: datetime) -> None:
        """Make due at once the jobs that wait for a member's return."""
        waiting = [x.id for x in await self.due_for(community, member) if x.target == AFTER_ABSENCE]
        if waiting:
            await self.postpone(waiting, now, "", counts=False)
            self._changes.jobs = True

    async def cancel(self, numbers: Iterable[int], detail: str = "") -> None:
        """Cancel those that are still due."""
        if wanted := list(numbers):
            query = update(jobs).where(jobs.c.id.in_(wanted), jobs.c.status == "due")
            await self._db.execute(query.values(status="cancelled", detail=detail))
            self._changes.jobs = True
            self._changes.cancelled_jobs.update(wanted)

    async def cancel_all(self, community: str, kinds: Iterable[JobKind], detail: str) -> None:
        query = select(jobs.c.id).where(
            jobs.c.status == "due",
            jobs.c.name.in_([kind.name for kind in kinds]),
            jobs.c.community == community,
        )
        await self.cancel(await self._db.scalars(query), detail)

    async def finish(self, numbers: Collection[int], status: JobStatus, detail: str) -> None:
        await self._db.execute(
            _FINISH, {"numbers": list(numbers), "status": status, "detail": detail}
        )

    async def set_target(self, numbers: Collection[int], target: str) -> int:
        """Change those that are still due, and return how many they are."""
        query = update(jobs).where(jobs.c.id.in_(numbers), jobs.c.status + "" == "due")
        return len((await self._db.execute(query.values(target=target).returning(jobs.c.id))).all())

    async def postpone(
        self, numbers: Collection[int], until: datetime, detail: str, *, counts: bool
    ) -> None:
        attempts = jobs.c.attempts + int(counts)
        query = update(jobs).where(jobs.c.id.in_(numbers), jobs.c.status == "due")
        await self._db.execute(query.values(due_at=until, detail=detail, attempts=attempts))


def jobs_from_json(text: str) -> tuple[Job, ...]:
    """Oldest first."""
    rows = sorted(json.loads(text))
    return tuple(_job((*rest, moment_from(created_at))) for *rest, created_at, _due_at in rows)


def _rows(case: Case, new: Sequence[NewJob], now: datetime) -> list[dict[str, Any]]:
    return [
        {
            "case_id": case.id,
            "name": job.order.name,
            "seconds": round(job.order.length.total_seconds()) if job.order.length else None,
            "step": job.order.step,
            "target": job.target,
            "room": job.room,
            "community": case.community,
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


def _job(row: Any) -> Job:
    # Unpacking is several times faster than a row's attributes.
    number, case, name, seconds, step, target, room, community, lane, _, status, detail, *rest = row
    return Job(
        id=number,
        case_id=case,
        order=Order(name, None if seconds is None else timedelta(seconds=seconds), step),
        lane=lane,
        community=community,
        target=target,
        room=room,
        status=status,
        detail=detail,
        attempts=rest[0],
        created_at=rest[1],
    )
