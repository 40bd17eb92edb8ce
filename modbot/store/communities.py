"""What is stored about whole communities: their former ids, and what their moderators were told."""

from datetime import datetime

from sqlalchemy import delete, select, update

from modbot.store.section import Section
from modbot.store.tables import cases, holds, members, moves, told


class Communities(Section):
    async def moves(self) -> dict[str, str]:
        """From each former id to the one that replaced it."""
        return {row.old: row.new for row in await self._db.execute(select(moves))}

    async def move(self, old: str, new: str) -> None:
        """Carry a community's history over to its new id."""
        await self._put(moves, old=old, new=new)
        arrived = select(members.c.member).where(members.c.community == new)
        await self._db.execute(
            delete(members).where(members.c.community == old, members.c.member.in_(arrived))
        )
        for table in (cases, holds, members):
            await self._db.execute(
                update(table).where(table.c.community == old).values(community=new)
            )

    async def last_told(self, community: str, topic: str) -> datetime | None:
        query = select(told.c.at).where(told.c.community == community, told.c.topic == topic)
        moment: datetime | None = await self._db.scalar(query)
        return moment

    async def mark_told(self, community: str, topic: str, now: datetime) -> None:
        await self._put(told, community=community, topic=topic, at=now)
