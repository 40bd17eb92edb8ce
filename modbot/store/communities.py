"""The records of whole communities: names, review rooms, former ids, and reminders."""

from dataclasses import dataclass
from datetime import datetime
from typing import assert_never

from sqlalchemy import Table, delete, exists, select, update

from modbot.store.ownership import Carry, Discard, Leave, MoveRule, declarations
from modbot.store.queries import Queries
from modbot.store.tables import communities, metadata, moves, told
from modbot.text.characters import without_surrogates


@dataclass(frozen=True, slots=True)
class KnownCommunity:
    """A community that the bot has been in."""

    name: str
    review_room: str | None
    """The one that `/setup` chose."""
    locked_until: datetime | None
    log_room: str | None = None
    """The one that `/setup log` chose; empty if it has turned the log off."""


class CommunityQueries(Queries):
    """The queries on communities."""

    async def known(self) -> dict[str, KnownCommunity]:
        rows = await self._db.execute(select(communities))
        return {
            row.community: KnownCommunity(
                row.name or "", row.review_room, row.locked_until, row.log_room
            )
            for row in rows
        }

    async def meet(self, community: str, name: str) -> bool:
        """Record a community's name, and say whether it is new."""
        query = select(communities.c.community).where(communities.c.community == community)
        is_new = await self._db.scalar(query) is None
        storable = without_surrogates(name).replace("\0", "")
        await self._put(communities, community=community, name=storable)
        self._changes.names[community] = storable
        return is_new

    async def bind(self, community: str, room: str) -> None:
        await self._put(communities, community=community, review_room=room)
        self._changes.communities = True

    async def bind_log(self, community: str, room: str) -> None:
        await self._put(communities, community=community, log_room=room)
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
        for table, rules in declarations(metadata).items():
            await self._move_in(table, rules.move, old, new)

    async def _move_in(self, table: Table, rule: MoveRule, old: str, new: str) -> None:
        match rule:
            case Leave():
                pass
            case Discard(column):
                await self._db.execute(delete(table).where(table.c[column] == old))
            case Carry(clash_on, keep):
                if clash_on is not None:
                    kept, dropped = (old, new) if keep == "old" else (new, old)
                    other = table.alias()
                    same = (other.c[name] == table.c[name] for name in clash_on)
                    clashes = exists().where(other.c.community == kept, *same)
                    await self._db.execute(
                        delete(table).where(table.c.community == dropped, clashes)
                    )
                await self._db.execute(
                    update(table).where(table.c.community == old).values(community=new)
                )
            case _:
                assert_never(rule)

    async def last_told(self, community: str, topic: str) -> datetime | None:
        query = select(told.c.at).where(told.c.community == community, told.c.topic == topic)
        moment: datetime | None = await self._db.scalar(query)
        return moment

    async def mark_told(self, community: str, topic: str, now: datetime) -> None:
        await self._put(told, community=community, topic=topic, at=now)
