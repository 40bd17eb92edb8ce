"""Each member's standing in a community."""

from datetime import datetime

from sqlalchemy import select

from modbot.store.section import Section
from modbot.store.tables import cases, members
from modbot.values.cases import Standing


class Members(Section):
    async def standing(
        self, community: str, member: str, now: datetime, *, without_case: int = 0
    ) -> Standing:
        strikes = await self._db.execute(
            select(cases.c.id, cases.c.strikes, cases.c.strikes_expire_at).where(
                cases.c.community == community,
                cases.c.member == member,
                cases.c.strikes_expire_at > now,
                cases.c.strikes > 0,
                cases.c.id != without_case,
            )
        )
        joined_at = await self._db.scalar(
            select(members.c.joined_at).where(
                members.c.community == community, members.c.member == member
            )
        )
        return Standing(strikes=tuple(map(tuple, strikes)), joined_at=joined_at)

    async def joined(self, community: str, member: str, at: datetime) -> None:
        await self._put(members, community=community, member=member, joined_at=at)
