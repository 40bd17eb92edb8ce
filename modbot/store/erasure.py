"""Erases what is no longer to be kept."""

from datetime import datetime, timedelta

from sqlalchemy import ColumnElement, delete, exists, func, select, update

from modbot.store.queries import Queries
from modbot.store.tables import (
    appeals,
    cases,
    drafts,
    feedback,
    inbox,
    jobs,
    members,
    plugin_values,
    reports,
    risk_calls,
    tickets,
)
from modbot.values.chat import Message, platform_of
from modbot.values.job_kinds import LIFTED_BY

_DAY = timedelta(days=1)


class ErasureQueries(Queries):
    async def expire(self, now: datetime, retention: timedelta) -> None:
        """Erase old evidence, unless a review or an appeal still needs it."""
        appealed = exists().where(appeals.c.case_id == cases.c.id, appeals.c.status == "open")
        await self._db.execute(
            update(cases)
            .where(cases.c.evidence.is_not(None), cases.c.created_at < now - retention)
            .where(cases.c.status != "open", ~appealed)
            .values(evidence=None)
        )
        await self._db.execute(
            update(appeals)
            .where(appeals.c.reason.is_not(None), appeals.c.filed_at < now - retention)
            .where(appeals.c.status != "open")
            .values(reason=None)
        )
        for table, kept in ((drafts, _DAY), (tickets, _DAY), (risk_calls, retention)):
            await self._db.execute(delete(table).where(table.c.at < now - kept))
        await self._drop_forgotten()

    async def forget(self, platform: str, member: str) -> tuple[int, int]:
        """Erase a member. Returns how many cases they had, and how many stay as bare numbers.

        A case stays until its sanction has been lifted, which would otherwise never end.
        """
        theirs = (cases.c.member == member) & cases.c.community.startswith(f"{platform}:")
        numbers = select(cases.c.id).where(theirs)
        found = await self._count(theirs)
        for table in (appeals, feedback, risk_calls):
            await self._db.execute(delete(table).where(table.c.case_id.in_(numbers)))
        await self._db.execute(
            delete(jobs).where(
                jobs.c.case_id.in_(numbers),
                jobs.c.status == "due",
                jobs.c.name.not_in([kind.name for kind in LIFTED_BY.values()]),
            )
        )
        blank = dict.fromkeys(["evidence", "made_by", "decided_by"]) | {"digest": "", "strikes": 0}
        await self._db.execute(
            update(cases).where(theirs).values(**blank, status="pardoned", forgotten=True)
        )
        await self._drop_forgotten()
        for table in (members, plugin_values):
            on_platform = table.c.community.startswith(f"{platform}:")
            await self._db.execute(delete(table).where(table.c.member == member, on_platform))
        for table in (reports, drafts):
            await self._db.execute(delete(table).where(table.c.account == f"{platform}:{member}"))
        for row in await self._db.execute(select(inbox)):
            kept = self._vault.unseal(Message, row.message)
            if kept and (platform_of(kept.community.id), kept.author.id) == (platform, member):
                await self._db.execute(delete(inbox).where(inbox.c.id == row.id))
        self._changes.all_members = self._changes.feedback = True
        return found, await self._count(theirs)

    async def _drop_forgotten(self) -> None:
        due = exists().where(jobs.c.case_id == cases.c.id, jobs.c.status == "due")
        await self._db.execute(delete(cases).where(cases.c.forgotten.is_not(None), ~due))

    async def _count(self, condition: ColumnElement[bool]) -> int:
        return await self._db.scalar(select(func.count()).where(condition)) or 0
