"""The mutes and bans that cases hold against members, until each is lifted."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import delete, select, update

from modbot.store.queries import Queries
from modbot.store.tables import holds


@dataclass(frozen=True, slots=True, kw_only=True)
class Hold:
    """One case's claim that a member stay muted or banned."""

    job_id: int
    community: str
    member: str
    kind: str
    until: datetime
    imposed: bool
    """Whether the bot sent it to the platform. It does not while a heavier one is in force."""
    platform_until: datetime | None = None
    """When the platform said that it would end it. None until the platform has answered."""
    memo: str = ""
    """What was in force before, to be put back."""


class HoldQueries(Queries):
    """The queries on the mutes and bans in force."""

    async def against(self, community: str, member: str) -> list[Hold]:
        query = select(holds).where(holds.c.community == community, holds.c.member == member)
        rows = await self._db.execute(query.order_by(holds.c.job_id))
        return [Hold(**row._asdict()) for row in rows]

    async def save(self, hold: Hold) -> None:
        await self._put(holds, **asdict(hold))

    async def confirm(
        self, sent: Iterable[Hold], platform_until: datetime | None, memo: str
    ) -> None:
        """Record what the platform answered, or with None that it is about to be asked."""
        query = update(holds).where(holds.c.job_id.in_([hold.job_id for hold in sent]))
        await self._db.execute(query.values(imposed=True, platform_until=platform_until, memo=memo))

    async def shorten(self, job: int, until: datetime) -> bool:
        query = update(holds).where(holds.c.job_id == job, holds.c.until > until)
        return (await self._db.execute(query.values(until=until))).rowcount > 0

    async def drop(self, ended: Iterable[Hold]) -> None:
        await self._db.execute(delete(holds).where(holds.c.job_id.in_([h.job_id for h in ended])))
