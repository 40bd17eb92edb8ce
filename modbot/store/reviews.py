"""Members' reports, and the cards that put a case before the moderators."""

from datetime import datetime
from typing import NamedTuple

from sqlalchemy import delete, func, insert, select, update

from modbot.store.queries import Queries
from modbot.store.tables import cards, cases, reports
from modbot.values.cases import Case


class PostedCard(NamedTuple):
    """A card in a review room, and one case's place on it."""

    address: str
    """Of its room."""
    message: str
    position: int | None
    """None on a card that takes no further cases."""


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

    async def add_card(self, case: int, address: str, message: str, position: int | None) -> None:
        await self._put(cards, case_id=case, address=address, message=message, position=position)

    async def drop_card(self, case: int, card: PostedCard) -> None:
        same = (cards.c.address == card.address) & (cards.c.message == card.message)
        await self._db.execute(delete(cards).where(cards.c.case_id == case, same))

    async def cards_of(self, case: int) -> list[PostedCard]:
        query = select(cards.c.address, cards.c.message, cards.c.position)
        rows = await self._db.execute(query.where(cards.c.case_id == case))
        return [PostedCard(*row) for row in rows]

    async def shared_card(self, case: Case, address: str) -> PostedCard | None:
        """The card in a room with an open doubt about the same member, at its last place."""
        query = (
            select(cards.c.address, cards.c.message, func.max(cards.c.position))
            .join(cases)
            .where(cases.c.member == case.member, cases.c.community == case.community)
            .where(cards.c.address == address, cards.c.position.is_not(None))
            .group_by(cards.c.address, cards.c.message)
            .having(func.count().filter(cases.c.status == "open") > 0)
            .order_by(func.max(cases.c.id).desc())
        )
        row = (await self._db.execute(query.limit(1))).first()
        return PostedCard(*row) if row else None

    async def replace_card(self, old: PostedCard, message: str, case: Case) -> None:
        """Move the cases of a card that was deleted to the one posted in its place."""
        theirs = select(cases.c.id).where(cases.c.member == case.member)
        query = update(cards).where(cards.c.address == old.address, cards.c.message == old.message)
        await self._db.execute(query.where(cards.c.case_id.in_(theirs)).values(message=message))
