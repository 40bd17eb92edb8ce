"""Cases, with their strikes and their evidence."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from sqlalchemy import Select, insert, select, update

from modbot.store.jobs import job_from
from modbot.store.section import Section
from modbot.store.tables import cases, jobs
from modbot.values.cases import Case, CaseStatus, Evidence, Job
from modbot.values.chat import Message
from modbot.values.decisions import Decision

_PLAIN_FIELDS = {field.name for field in fields(Case)} - {"scopes", "evidence", "jobs"}


@dataclass(frozen=True, slots=True, kw_only=True)
class Ruling:
    """What a case says about its message. An edit can replace it."""

    decision: Decision
    status: CaseStatus
    evidence: Evidence
    strikes_expire_at: datetime


def subject_of(message: Message) -> str:
    """What a case is about: the album, or else the message."""
    return f"{message.community.id}/{f'album/{message.album}' if message.album else message.id}"


class Cases(Section):
    async def add(self, community: str, message: Message, ruling: Ruling, now: datetime) -> Case:
        row = {
            "community": community,
            "room": message.room.id,
            "scopes": " ".join(message.room.scopes),
            "member": message.author.id,
            "member_kind": message.author.kind,
            "message": message.id,
            "subject": subject_of(message),
            "created_at": now,
            **self._columns(ruling),
        }
        number = (await self._db.execute(insert(cases).returning(cases.c.id), row)).scalar_one()
        return _case({"id": number, **row}, ruling.evidence, [])

    async def amend(self, number: int, ruling: Ruling) -> None:
        await self._update(number, **self._columns(ruling))

    async def about(self, message: Message) -> Case | None:
        """The newest case about this message or its album."""
        query = select(cases).where(cases.c.subject == subject_of(message))
        found = await self._load(query.order_by(cases.c.id.desc()).limit(1))
        return found[0] if found else None

    def has_text(self, case: Case, text: str) -> bool:
        """Whether the case was decided on this very text. It works after the text is erased."""
        return case.digest == self._vault.fingerprint(text)

    async def numbered(self, numbers: Collection[int]) -> dict[int, Case]:
        found = await self._load(select(cases).where(cases.c.id.in_(numbers)))
        return {case.id: case for case in found}

    async def page(self, after: int, size: int = 500) -> list[Case]:
        """The cases that follow a number, oldest first."""
        query = select(cases).where(cases.c.id > after).order_by(cases.c.id).limit(size)
        return await self._load(query)

    async def _update(self, number: int, **values: Any) -> None:
        await self._db.execute(update(cases).where(cases.c.id == number), values)

    def _columns(self, ruling: Ruling) -> dict[str, Any]:
        decision, verdict = ruling.decision, ruling.decision.verdict
        return {
            "label": verdict.label,
            "sub_label": verdict.sub_label,
            "suggestion": verdict.suggestion,
            "score": verdict.score,
            "source": verdict.source,
            "rule": decision.rule,
            "strikes": decision.strikes,
            "total_strikes": decision.total_strikes,
            "strikes_expire_at": ruling.strikes_expire_at,
            "status": ruling.status,
            "digest": self._vault.fingerprint(ruling.evidence.text),
            "evidence": self._vault.seal(ruling.evidence),
        }

    async def _load(self, query: Select[Any]) -> list[Case]:
        rows = (await self._db.execute(query)).mappings().all()
        if not rows:
            return []
        theirs = select(jobs).where(jobs.c.case_id.in_([row["id"] for row in rows]))
        by_case: defaultdict[int, list[Job]] = defaultdict(list)
        for job in await self._db.execute(theirs.order_by(jobs.c.id)):
            by_case[job.case_id].append(job_from(job))
        return [
            _case(row, self._vault.unseal(Evidence, row["evidence"]), by_case[row["id"]])
            for row in rows
        ]


def _case(row: Any, evidence: Evidence | None, its_jobs: list[Job]) -> Case:
    plain = {name: row[name] for name in _PLAIN_FIELDS}
    scopes = tuple(row["scopes"].split())
    return Case(**plain, scopes=scopes, evidence=evidence, jobs=tuple(its_jobs))
