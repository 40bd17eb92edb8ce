"""The ids of the messages that can still be deleted, by their author."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from sqlalchemy import delete, func, select

from modbot.store.bulk_insert import BulkInsert
from modbot.store.queries import Queries
from modbot.store.tables import cases, jobs, recent_messages
from modbot.values.job_kinds import JOB_KINDS, LONGEST_PURGE

MOST_KEPT = 500_000
_ROWS_IN_A_STEP = 2000
_MOST_PURGED = 1000
# On Telegram, one message that has grown too old on the way fails a whole bulk call.
_DELETABLE_FOR = LONGEST_PURGE - timedelta(minutes=1)


class RecentMessage(NamedTuple):
    """Where a member's message is. It holds nothing of what they wrote."""

    community: str
    member: str
    room: str
    message: str
    sent_at: datetime
    is_join_notice: bool = False


_ADD = BulkInsert(recent_messages, RecentMessage._fields)


class RecentMessageQueries(Queries):
    """The queries on recent messages."""

    async def add(self, messages: Iterable[RecentMessage]) -> None:
        await _ADD.run(self._db, list(messages))

    async def has(self, community: str, member: str, message: str) -> bool:
        query = select(recent_messages.c.id).filter_by(
            community=community, member=member, message=message
        )
        return await self._db.scalar(query.limit(1)) is not None

    async def to_purge(
        self, community: str, member: str, since: datetime, now: datetime
    ) -> list[tuple[str, str]]:
        """The room and id of a member's newest messages that no case has deleted, or is to."""
        row, since = recent_messages.c, max(since, now - _DELETABLE_FOR)
        theirs = select(cases.c.id).where(cases.c.member == member, cases.c.community == community)
        deletions = select(jobs.c.room, jobs.c.target).where(
            jobs.c.case_id.in_(theirs),
            jobs.c.name.in_([kind.name for kind in JOB_KINDS.values() if kind.deletes]),
            (jobs.c.status + "").in_(["due", "done"]),  # Adding "" avoids the index by status.
            jobs.c.created_at >= since,
        )
        handled = {(room, message) for room, message in await self._db.execute(deletions)}
        query = select(row.room, row.message).where(
            row.member == member, row.community == community, ~row.is_join_notice
        )
        found = await self._db.execute(query.where(row.sent_at >= since).order_by(row.id.desc()))
        newest_first = dict.fromkeys((room, message) for room, message in found)
        return [each for each in newest_first if each not in handled][:_MOST_PURGED]

    async def join_notices(self, community: str, member: str) -> list[tuple[str, str]]:
        """The room and id of each."""
        row = recent_messages.c
        query = select(row.room, row.message).where(
            row.member == member, row.community == community, row.is_join_notice
        )
        return [(room, message) for room, message in await self._db.execute(query)]

    async def expire(self, now: datetime) -> bool:
        """Drop some that are too old or too many, and say whether more may remain."""
        row = recent_messages.c
        newest = await self._db.scalar(select(func.max(row.id))) or 0
        counts = []
        for condition in (row.sent_at < now - LONGEST_PURGE, row.id <= newest - MOST_KEPT):
            step = select(row.id).where(condition).limit(_ROWS_IN_A_STEP).correlate(None)
            dropped = await self._db.execute(delete(recent_messages).where(row.id.in_(step)))
            counts.append(dropped.rowcount)
        return max(counts) >= _ROWS_IN_A_STEP
