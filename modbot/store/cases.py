"""The queries on cases, with their strikes and their evidence."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, fields
from datetime import datetime
from typing import Any

from sqlalchemy import Select, bindparam, exists, func, insert, select, text, update

from modbot.store.changes import CaseStep
from modbot.store.jobs import JOBS_OF_CASE, jobs_from_json
from modbot.store.queries import Queries
from modbot.store.tables import appeals, cards, cases, challenges, feedback
from modbot.values.cases import (
    ACCOUNT,
    INLINE_BOT_NAME,
    MEMBER_NAME,
    PLATFORM,
    VOID,
    Appeal,
    Case,
    CaseStatus,
    Evidence,
    Remark,
)
from modbot.values.chat import Message
from modbot.values.decisions import Decision
from modbot.values.verdicts import SELF_HARM

NOT_FROM_PLATFORM = (cases.c.source != PLATFORM) | (cases.c.label != "Manual")
"""Leaves out what moderators did in the platform's own interface, which no rule decided."""

MOST_URGENT_FIRST = (
    cases.c.label != SELF_HARM,
    cases.c.suggestion != "Block",
    cases.c.score.desc(),
    cases.c.reports.desc(),
)

_SEALED = {"evidence": Evidence, "made_by": Remark, "decided_by": Remark}
_PLAIN = {field.name for field in fields(Case)} & set(cases.c.keys()) - {
    *_SEALED,
    "scopes",
    "counted",
    "provisional",
}

_WHOLE = select(
    cases,
    appeals.c.status.label("appeal_status"),
    appeals.c.filed_at,
    appeals.c.reason,
    appeals.c.answer,
    feedback.c.kind.label("feedback"),
    JOBS_OF_CASE.label("jobs"),
).select_from(cases.outerjoin(appeals).outerjoin(feedback))

# Built once: every case needs them, and building a statement costs more than running it.
_NUMBERS = bindparam("numbers", expanding=True, type_=cases.c.id.type)
_NUMBERED = _WHOLE.where(cases.c.id.in_(_NUMBERS))
_ABOUT = _WHOLE.where(cases.c.subject == bindparam("subject")).order_by(cases.c.id.desc()).limit(1)
_ADD = insert(cases).returning(cases.c.id)
_UPDATE = update(cases).where(cases.c.id == bindparam("number"))


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseContent:
    """What a case says about its message. An edit, or a moderator, can replace it."""

    decision: Decision
    status: CaseStatus
    evidence: Evidence | None
    counted: tuple[int, ...]
    strikes_expire_at: datetime
    policy: str
    pattern: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseFilter:
    """A choice of which cases to list."""

    community: str | None = None
    member: str | None = None
    status: str | None = None
    since: datetime | None = None
    before: datetime | None = None


def subject_of(message: Message) -> str:
    """What a case is about: the album, or else the message; without one, the member's moment."""
    if not message.id:
        return f"{message.community.id}/member/{message.author.id}/{message.sent_at.isoformat()}"
    return f"{message.community.id}/{f'album/{message.album}' if message.album else message.id}"


class CaseQueries(Queries):
    """The queries on cases."""

    async def add(
        self,
        community: str,
        message: Message,
        content: CaseContent,
        now: datetime,
        *,
        made_by: Remark | None = None,
        subject: str | None = None,
    ) -> Case:
        row = {
            "community": community,
            "room": message.room.id,
            "scopes": " ".join(message.room.scopes),
            "member": message.author.id,
            "member_kind": message.author.kind,
            "message": message.id,
            "subject": subject or subject_of(message),
            "created_at": now,
            "opened_by": content.decision.rule,
            "reports": 0,
            "provisional": content.decision.provisional,
            "made_by": self._vault.seal(made_by) if made_by else None,
            **self._columns(content),
        }
        number = (await self._db.execute(_ADD, row)).scalar_one()
        self._changes.members.add((community, message.author.id))
        self._changes.case_steps.append(CaseStep("opened", number))
        return self._case(defaultdict(lambda: None, row, id=number, jobs="[]"))

    async def amend(self, case: Case, content: CaseContent, *, subject: str = "") -> None:
        provisional = case.provisional or content.decision.provisional
        await self._update(
            case, provisional=provisional, subject=subject or case.subject, **self._columns(content)
        )

    async def set_evidence(self, case: Case, evidence: Evidence) -> None:
        await self._update(case, **self._kept(evidence))

    async def set_status(self, case: Case, status: CaseStatus, by: Remark | None) -> None:
        voided = {"strikes": 0} if status in VOID else {}
        sealed = self._vault.seal(by) if by else None
        await self._update(case, status=status, decided_by=sealed, **voided)
        if by:
            self._changes.case_steps.append(CaseStep("decided", case.id))

    def has_text(self, case: Case, evidence: Evidence) -> bool:
        """Whether the case was decided on this very text. It works after the text is erased."""
        return case.digest == self._digest(evidence)

    def names(self, case: Case, text: str) -> bool:
        """Whether a case about a name is about this name or bio."""
        beside = case.evidence.earlier if case.evidence else ()
        return case.digest == self._digest_of(text) or text in beside

    async def about_names(self, community: str, member: str) -> list[Case]:
        """The cases about a member's names and bios, newest first."""
        theirs = _WHOLE.where(cases.c.member == member, cases.c.community == community)
        query = theirs.where(cases.c.subject == MEMBER_NAME)
        return await self._load(query.order_by(cases.c.id.desc()))

    async def about_account(self, community: str, member: str) -> list[Case]:
        """The cases about plugins' verdicts on a member's joins, newest first."""
        theirs = _WHOLE.where(cases.c.member == member, cases.c.community == community)
        query = theirs.where(cases.c.subject == ACCOUNT)
        return await self._load(query.order_by(cases.c.id.desc()))

    async def about_inline_bot(self, community: str, name: str) -> list[Case]:
        """A few of the cases about an inline bot's name: any that were undone, then the newest."""
        query = _WHOLE.where(cases.c.subject == INLINE_BOT_NAME, cases.c.community == community)
        query = query.where(cases.c.digest == self._digest_of(name))
        return await self._load(
            query.order_by(cases.c.status.not_in(VOID), cases.c.id.desc()).limit(20)
        )

    async def get(self, number: int) -> Case | None:
        return (await self.numbered([number])).get(number)

    async def numbered(self, numbers: Collection[int]) -> dict[int, Case]:
        return {case.id: case for case in await self._load(_NUMBERED, numbers=list(numbers))}

    async def about(self, subject: str) -> Case | None:
        """The newest case about a message, an album or a command."""
        return next(iter(await self._load(_ABOUT, subject=subject)), None)

    async def ongoing(self, community: str, member: str, since: datetime) -> Case | None:
        """The member's latest case about a pattern, if it is recent and stands."""
        query = _WHOLE.where(
            cases.c.member == member, cases.c.community == community, cases.c.pattern
        )
        query = query.where(cases.c.created_at > since, cases.c.status.not_in(VOID))
        return next(iter(await self._load(query.order_by(cases.c.id.desc()).limit(1))), None)

    async def page(
        self, after: int, size: int = 500, chosen: CaseFilter | None = None
    ) -> list[Case]:
        """The cases that follow a number, oldest first."""
        query, chosen = _WHOLE.where(cases.c.id > after), chosen or CaseFilter()
        for name in ("community", "member", "status"):
            if (value := getattr(chosen, name)) is not None:
                query = query.where(cases.c[name] == value)
        if chosen.since:
            query = query.where(cases.c.created_at >= chosen.since)
        if chosen.before:
            query = query.where(cases.c.created_at < chosen.before)
        return await self._load(query.order_by(cases.c.id).limit(size))

    async def key_fits(self) -> bool:
        """Whether the key opens the newest evidence, if there is any."""
        query = select(cases.c.evidence).where(cases.c.evidence.is_not(None))
        sealed = await self._db.scalar(query.order_by(cases.c.id.desc()).limit(1))
        return sealed is None or self._vault.unseal(Evidence, sealed) is not None

    async def of_member(self, within: str, member: str, limit: int = 200) -> list[Case]:
        """Newest first. `within` is a community, or `discord:` for all of a platform's."""
        column = cases.c.community
        is_within = column.startswith(within) if within.endswith(":") else column == within
        query = _WHOLE.where(cases.c.member == member, is_within).order_by(cases.c.id.desc())
        return await self._load(query.limit(limit))

    async def in_review(self, communities: Collection[str], limit: int) -> tuple[list[Case], int]:
        """The most urgent open cases, and how many there are."""
        query = _WHOLE.where(cases.c.community.in_(communities), cases.c.status == "open")
        order = (*MOST_URGENT_FIRST, cases.c.id)
        return await self._load(query.order_by(*order).limit(limit)), await self._count(query)

    async def untouched(self, before: datetime, limit: int) -> list[Case]:
        """Open cases that old, without those appealed, at the gate, or about self-harm."""
        # A literal, since SQLite does not use a partial index for a parameter.
        query = _WHOLE.where(text("cases.status = 'open'"), cases.c.created_at < before).where(
            appeals.c.status.is_distinct_from("open"),
            ~exists().where(challenges.c.case_id == cases.c.id, challenges.c.state != "passed"),
            cases.c.label != SELF_HARM,
        )
        return await self._load(query.order_by(cases.c.created_at).limit(limit))

    async def on_card(self, address: str, message: str, like: Case) -> list[Case]:
        """A card's cases, all about the member of `like`, in the order in which they joined."""
        query = _WHOLE.join(cards, cards.c.case_id == cases.c.id).where(
            cases.c.member == like.member,
            cases.c.community == like.community,
            cards.c.address == address,
            cards.c.message == message,
        )
        return await self._load(query.order_by(cards.c.position))

    async def shown_on(self, chat: str, message: str) -> list[Case]:
        """The cases of a card, by the address of its chat, in whichever topic it is."""
        is_in_chat = (cards.c.address == chat) | cards.c.address.startswith(f"{chat}/")
        query = _WHOLE.join(cards, cards.c.case_id == cases.c.id)
        return await self._load(query.where(is_in_chat, cards.c.message == message))

    async def appealed(self, communities: Collection[str], limit: int) -> tuple[list[Case], int]:
        """The open appeals that have waited longest, and how many there are."""
        numbers = select(appeals.c.case_id).where(appeals.c.status == "open").correlate(None)
        query = _WHOLE.where(cases.c.id.in_(numbers), cases.c.community.in_(communities))
        oldest = query.order_by(appeals.c.filed_at, cases.c.id).limit(limit)
        return await self._load(oldest), await self._count(query)

    async def any_raid(self, community: str, since: datetime) -> bool:
        recent = cases.c.community == community, cases.c.created_at > since
        query = select(cases.c.id).where(*recent, cases.c.label == "Raid")
        return bool(await self._db.scalar(query.where(cases.c.status.not_in(VOID)).limit(1)))

    async def tally(self, community: str, since: datetime) -> list[tuple[str, int, int]]:
        """Each rule, with the cases that it opened and those overturned; the busiest first."""
        wrong = func.count().filter(cases.c.status.in_(["dismissed", "overturned"]))
        query = select(cases.c.opened_by, func.count(), wrong).group_by(cases.c.opened_by)
        query = query.where(cases.c.community == community, cases.c.created_at > since)
        query = query.where(NOT_FROM_PLATFORM)
        rows = await self._db.execute(query.order_by(func.count().desc(), cases.c.opened_by))
        return [(rule, fired, overturned) for rule, fired, overturned in rows]

    async def _count(self, query: Select[Any]) -> int:
        return await self._db.scalar(query.with_only_columns(func.count())) or 0

    async def _update(self, case: Case, **values: Any) -> None:
        await self._db.execute(_UPDATE, {"number": case.id, **values})
        self._changes.members.add((case.community, case.member))

    def _digest(self, evidence: Evidence) -> str:
        return self._digest_of(evidence.text, evidence.preview)

    def _digest_of(self, text: str, preview: str = "") -> str:
        return self._vault.fingerprint(f"{text}\n{preview}")

    def _kept(self, evidence: Evidence) -> dict[str, Any]:
        return {"digest": self._digest(evidence), "evidence": self._vault.seal(evidence)}

    def _columns(self, content: CaseContent) -> dict[str, Any]:
        decision, verdict = content.decision, content.decision.verdict
        return (self._kept(content.evidence) if content.evidence else {}) | {
            "label": verdict.label,
            "sub_label": verdict.sub_label,
            "suggestion": verdict.suggestion,
            "score": verdict.score,
            "source": verdict.source,
            "rule": decision.rule,
            "strikes": decision.strikes,
            "total_strikes": decision.total_strikes,
            "counted": " ".join(map(str, content.counted)),
            "strikes_expire_at": content.strikes_expire_at,
            "status": content.status,
            "policy": content.policy,
            "pattern": content.pattern,
        }

    async def _load(self, query: Select[Any], **values: object) -> list[Case]:
        return [self._case(row) for row in (await self._db.execute(query, values)).mappings()]

    def _case(self, row: Any) -> Case:
        values = {name: row[name] for name in _PLAIN}
        values |= {name: self._vault.unseal(kind, row[name]) for name, kind in _SEALED.items()}
        return Case(
            **values,
            scopes=tuple(row["scopes"].split()),
            counted=tuple(map(int, row["counted"].split())),
            provisional=bool(row["provisional"]),
            appeal=self._appeal(row) if row["appeal_status"] else None,
            feedback=row["feedback"],
            jobs=jobs_from_json(row["jobs"]),
        )

    def _appeal(self, row: Any) -> Appeal:
        return Appeal(
            status=row["appeal_status"],
            filed_at=row["filed_at"],
            reason=self._vault.unseal(str, row["reason"]) or "",
            answer=self._vault.unseal(Remark, row["answer"]),
        )
