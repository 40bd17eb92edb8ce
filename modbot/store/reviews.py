"""Members' reports, and the cards that put a case before the moderators."""

from datetime import datetime

from sqlalchemy import func, insert, select, update

from modbot.store.queries import Queries
from modbot.store.tables import cards, cases, reports


class ReviewQueries(Queries):
    """The queries on reports and review cards."""

    async def add_report(self, case: int, account: str, now: datetime) -> bool:
        """False if this member has reported the case before."""
        same = (reports.c.case_id == case) & (reports.c.account == account)
        if await self._db.scalar(select(reports.c.case_id).where(same)):
            return False
        await self._db.execute(insert(reports), {"case_id": case, "account": account, "at": now})
        await self._db.execute(
            update(cases).where(cases.c.id == case).values(reports=cases.c.reports + 1)
        )
        return True

    async def reported_since(self, account: str, since: datetime) -> int:
        query = select(func.count()).where(reports.c.account == account, reports.c.at > since)
        return await self._db.scalar(query) or 0

    async def add_card(self, case: int, address: str, message: str) -> None:
        await self._put(cards, case_id=case, address=address, message=message)

    async def cards_of(self, case: int) -> list[tuple[str, str]]:
        """The address of each card's room, and its message's id."""
        query = select(cards.c.address, cards.c.message).where(cards.c.case_id == case)
        return [(address, message) for address, message in await self._db.execute(query)]
