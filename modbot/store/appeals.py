"""Appeals, and the drafts that wait for a reason or for a choice of case."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import delete, func, insert, select, update

from modbot.store.changes import CaseStep
from modbot.store.queries import Queries
from modbot.store.tables import appeals, cases, drafts
from modbot.values.cases import AppealStatus, Remark


@dataclass(frozen=True, slots=True, kw_only=True)
class AppealDraft:
    """The half of an appeal that a member has given so far."""

    case: int | None = None
    reason: str = ""


class AppealQueries(Queries):
    """The queries on appeals and their drafts."""

    async def file(self, case: int, reason: str, now: datetime) -> None:
        row = {"case_id": case, "status": "open", "filed_at": now}
        await self._db.execute(insert(appeals), row | {"reason": self._vault.seal(reason)})
        self._changes.case_steps.append(CaseStep("appealed", case))

    async def decide(self, case: int, status: AppealStatus, by: Remark, now: datetime) -> None:
        query = update(appeals).where(appeals.c.case_id == case, appeals.c.status == "open")
        await self._db.execute(
            query.values(status=status, decided_at=now, answer=self._vault.seal(by))
        )
        self._changes.case_steps.append(CaseStep("decided", case))

    async def filed_since(self, platform: str, member: str, since: datetime) -> int:
        query = select(func.count()).join_from(appeals, cases)
        theirs = (cases.c.member == member) & cases.c.community.startswith(f"{platform}:")
        return await self._db.scalar(query.where(theirs, appeals.c.filed_at > since)) or 0

    async def draft(self, account: str, since: datetime) -> AppealDraft | None:
        query = select(drafts.c.draft).where(drafts.c.account == account, drafts.c.at > since)
        return self._vault.unseal(AppealDraft, await self._db.scalar(query))

    async def save_draft(self, account: str, draft: AppealDraft, now: datetime) -> None:
        await self._put(drafts, account=account, at=now, draft=self._vault.seal(draft))

    async def drop_draft(self, account: str) -> None:
        await self._db.execute(delete(drafts).where(drafts.c.account == account))
