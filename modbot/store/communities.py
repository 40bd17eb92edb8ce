"""What is stored about whole communities: names, review rooms, former ids, and reminders."""

from dataclasses import dataclass
from datetime import datetime

from sqlalchemy import delete, select, update

from modbot.store.queries import Queries
from modbot.store.tables import (
    cards,
    cases,
    challenges,
    communities,
    holds,
    jobs,
    members,
    moves,
    plugin_values,
    told,
)
from modbot.text.characters import without_surrogates


@dataclass(frozen=True, slots=True)
class KnownCommunity:
    """A community that the bot has been in."""

    name: str
    review_room: str | None
    """The one that `/setup` chose."""
    locked_until: datetime | None


class CommunityQueries(Queries):
    async def known(self) -> dict[str, KnownCommunity]:
        rows = await self._db.execute(select(communities))
        return {
            row.community: KnownCommunity(row.name or "", row.review_room, row.locked_until)
            for row in rows
        }

    async def meet(self, community: str, name: str) -> bool:
        """Record a community's name, and say whether it is new."""
        query = select(communities.c.community).where(communities.c.community == community)
        is_new = await self._db.scalar(query) is None
        storable = without_surrogates(name).replace("\0", "")
        await self._put(communities, community=community, name=storable)
        self._changes.communities = True
        return is_new

    async def bind(self, community: str, room: str) -> None:
        await self._put(communities, community=community, review_room=room)
        self._changes.communities = True

    async def lock(self, community: str, until: datetime | None) -> None:
        await self._put(communities, community=community, locked_until=until)
        self._changes.communities = True

    async def moves(self) -> dict[str, str]:
        """From each former id to the one that replaced it."""
        return {row.old: row.new for row in await self._db.execute(select(moves))}

    async def move(self, old: str, new: str) -> None:
        """Carry a community's history over to its new id."""
        await self._put(moves, old=old, new=new)
        self._changes.communities = self._changes.all_members = self._changes.feedback = True
        for table in (members, challenges, plugin_values):
            arrived = select(table.c.member).where(table.c.community == new).correlate(None)
            await self._db.execute(
                delete(table).where(table.c.community == old, table.c.member.in_(arrived))
            )
        if old in await self.known():
            await self._db.execute(delete(communities).where(communities.c.community == new))
        # Message ids start afresh under the new id, so these cards can no longer be edited.
        await self._db.execute(delete(cards).where(cards.c.address == old))
        for table in (cases, challenges, communities, holds, jobs, members, plugin_values):
            await self._db.execute(
                update(table).where(table.c.community == old).values(community=new)
            )

    async def last_told(self, community: str, topic: str) -> datetime | None:
        query = select(told.c.at).where(told.c.community == community, told.c.topic == topic)
        moment: datetime | None = await self._db.scalar(query)
        return moment

    async def mark_told(self, community: str, topic: str, now: datetime) -> None:
        await self._put(told, community=community, topic=topic, at=now)
