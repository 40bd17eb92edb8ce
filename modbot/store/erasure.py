"""The queries that erase: what has expired, and a member who asks to be forgotten."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import assert_never

from sqlalchemy import (
    ColumnElement,
    Table,
    and_,
    delete,
    exists,
    func,
    insert,
    select,
    tuple_,
    update,
)

from modbot.store.ownership import (
    BlankByMember,
    DeleteByAccount,
    DeleteByAuthor,
    DeleteByCase,
    DeleteByMember,
    ForgetRule,
    Leave,
    declarations,
)
from modbot.store.queries import Queries
from modbot.store.tables import (
    appeals,
    cases,
    challenges,
    drafts,
    erasures,
    holds,
    jobs,
    log_entries,
    members,
    metadata,
    risk_calls,
    sign_ins,
    tickets,
)
from modbot.values.cases import Remark
from modbot.values.chat import Message, platform_of

_DAY = timedelta(days=1)
_ROWS_IN_A_STEP = 500
_ERASURES_KEPT = timedelta(minutes=10)
_MEMBERS_KEPT = timedelta(days=365)

_OTHER = cases.alias()
# A job that lifts a sanction goes by all of the member's holds, whichever case it belongs to.
_HOLD_IS_NEEDED = and_(
    exists().where(jobs.c.case_id == cases.c.id, holds.c.job_id == jobs.c.id),
    exists().where(
        _OTHER.c.member == cases.c.member,
        _OTHER.c.community == cases.c.community,
        jobs.c.case_id == _OTHER.c.id,
        jobs.c.status == "due",
    ),
)
_FORGOTTEN_AND_FINISHED = and_(
    cases.c.forgotten.is_not(None),
    ~exists().where(jobs.c.case_id == cases.c.id, jobs.c.status == "due"),
    ~_HOLD_IS_NEEDED,
)
_APPEALED = exists().where(appeals.c.case_id == cases.c.id, appeals.c.status == "open")


class ErasureQueries(Queries):
    """The queries that erase expired records and forgotten members."""

    async def expire(self, now: datetime, retention: timedelta) -> bool:
        """Erase some old evidence that no review or appeal needs, and say whether more may remain.

        One step is bounded, so that other changes get their turn with the writer.
        """
        cutoff = now - retention
        old_evidence = _one_step(
            cases,
            cases.c.evidence.is_not(None),
            cases.c.created_at < cutoff,
            cases.c.status != "open",
            ~_APPEALED,
        )
        old_reasons = _one_step(
            appeals,
            appeals.c.reason.is_not(None),
            appeals.c.filed_at < cutoff,
            appeals.c.status != "open",
        )
        statements = (
            update(cases).where(old_evidence).values(evidence=None),
            update(appeals).where(old_reasons).values(reason=None),
            delete(drafts).where(_one_step(drafts, drafts.c.at < now - _DAY)),
            delete(log_entries).where(_one_step(log_entries, log_entries.c.at < now - _DAY)),
            delete(sign_ins).where(_one_step(sign_ins, sign_ins.c.expires_at < now)),
            delete(tickets).where(_one_step(tickets, tickets.c.at < now - _DAY)),
            delete(erasures).where(_one_step(erasures, erasures.c.at < now - _ERASURES_KEPT)),
            delete(risk_calls).where(_one_step(risk_calls, risk_calls.c.at < cutoff)),
            delete(cases).where(_one_step(cases, _FORGOTTEN_AND_FINISHED)),
        )
        counts = [(await self._db.execute(statement)).rowcount for statement in statements]
        return max(counts) >= _ROWS_IN_A_STEP

    async def expire_members(self, now: datetime) -> bool:
        """Erase some records of members long gone, and say whether more may remain."""
        cutoff = now - _MEMBERS_KEPT
        times = (members.c.last_seen, members.c.joined_at, members.c.verified_at)

        def has(table: Table, *conditions: ColumnElement[bool]) -> ColumnElement[bool]:
            same = (table.c.member == members.c.member, table.c.community == members.c.community)
            return exists().where(*same, *conditions)

        gone = _one_step(
            members,
            func.coalesce(*times).is_not(None),
            *(time.is_(None) | (time < cutoff) for time in times),
            members.c.pin.is_(None),
            ~has(holds),
            ~has(challenges, challenges.c.state != "passed"),
            ~has(cases, cases.c.status == "open"),
        )
        count = (await self._db.execute(delete(members).where(gone))).rowcount
        self._changes.all_members |= count > 0
        return count >= _ROWS_IN_A_STEP

    async def note_forgotten(self, account: str, now: datetime) -> None:
        await self._db.execute(insert(erasures), {"at": now, "account": self._vault.seal(account)})

    async def forgotten_after(self, number: int) -> dict[int, str]:
        """The accounts forgotten lately, by rising number. Empty for one under another key."""
        query = select(erasures.c.id, erasures.c.account).where(erasures.c.id > number)
        rows = await self._db.execute(query)
        return {row.id: self._vault.unseal(str, row.account) or "" for row in rows}

    async def forget(self, platform: str, member: str) -> tuple[int, int]:
        """Erase a member. Returns how many cases they had, and how many stay as bare numbers.

        A case stays until its sanction has been lifted, which would otherwise never end.
        """
        found = await self._count_cases(platform, member)
        for table, rules in declarations(metadata).items():
            await self._forget_in(table, rules.forget, platform, member)
        await self._unsign_remarks(platform, member)
        await self._forget_in(log_entries, DeleteByAccount(), platform, member)  # As a moderator.
        await self._db.execute(delete(cases).where(_FORGOTTEN_AND_FINISHED))
        self._changes.all_members = self._changes.feedback = True
        return found, await self._count_cases(platform, member)

    async def _forget_in(self, table: Table, rule: ForgetRule, platform: str, member: str) -> None:
        execute = self._db.execute
        match rule:
            case Leave():
                pass
            case DeleteByMember():
                await execute(delete(table).where(_theirs(table, platform, member)))
            case BlankByMember(values):
                await execute(update(table).where(_theirs(table, platform, member)).values(values))
            case DeleteByAccount():
                await execute(delete(table).where(table.c.account == f"{platform}:{member}"))
            case DeleteByCase(only):
                numbers = select(cases.c.id).where(_theirs(cases, platform, member))
                await execute(delete(table).where(table.c.case_id.in_(numbers), only(table)))
            case DeleteByAuthor():
                for number, sealed in await execute(select(table.c.id, table.c.message)):
                    message = self._vault.unseal(Message, sealed)
                    author = message and (platform_of(message.community.id), message.author.id)
                    if author == (platform, member):
                        await execute(delete(table).where(table.c.id == number))
            case _:
                assert_never(rule)

    async def _unsign_remarks(self, platform: str, moderator: str) -> None:
        """Take their id and name off others' cases. The note stays, as part of that record."""
        here = (
            select(cases.c.id).where(cases.c.community.startswith(f"{platform}:")).correlate(None)
        )
        for key, column in (
            (cases.c.id, cases.c.made_by),
            (cases.c.id, cases.c.decided_by),
            (appeals.c.case_id, appeals.c.answer),
        ):
            query = select(key, column).where(column.is_not(None), key.in_(here))
            for number, sealed in await self._db.execute(query):
                remark = self._vault.unseal(Remark, sealed)
                if remark and remark.moderator == moderator:
                    unsigned = self._vault.seal(replace(remark, moderator="", name="?"))
                    change = update(column.table).where(key == number)
                    await self._db.execute(change.values({column: unsigned}))

    async def _count_cases(self, platform: str, member: str) -> int:
        query = select(func.count()).where(_theirs(cases, platform, member))
        return await self._db.scalar(query) or 0


def _theirs(table: Table, platform: str, member: str) -> ColumnElement[bool]:
    return (table.c.member == member) & table.c.community.startswith(f"{platform}:")


def _one_step(table: Table, *conditions: ColumnElement[bool]) -> ColumnElement[bool]:
    """A condition for a bounded number of the matching rows, as UPDATE and DELETE take no LIMIT."""
    keys = select(*table.primary_key).where(*conditions).limit(_ROWS_IN_A_STEP).correlate(None)
    return tuple_(*table.primary_key).in_(keys)
