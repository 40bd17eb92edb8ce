"""Each member's latest challenge at the gate, kept so that leaving and rejoining resets nothing."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import ColumnElement, and_, exists, select

from modbot.store.changes import CaseStep
from modbot.store.queries import Queries
from modbot.store.tables import cases, challenges, jobs
from modbot.values.job_kinds import DEADLINE

Occasion = Literal["join", "request", "return", "demand", "name"]

# Not those whom a rule or a lockdown alone holds, nor those whom a moderator has turned away.
_BY_GATE = and_(
    challenges.c.state != "passed",
    challenges.c.occasion != "demand",
    challenges.c.gate_was_off.is_not(True),
    ~exists().where(cases.c.id == challenges.c.case_id, cases.c.status == "confirmed"),
)


@dataclass(frozen=True, slots=True, kw_only=True)
class Challenge:
    """What a held member has to do, and how far they have got."""

    community: str
    member: str
    case_id: int
    occasion: Occasion
    state: Literal["open", "passed", "failed"] = "open"
    tries: int = 0
    deadline: datetime
    withholds: bool
    """Whether the member is held by deleting what they write, since they cannot be muted."""
    secret: str
    """Random, and new after each try. The question and any link derive from it."""
    gate_was_off: bool | None = None
    """Whether they were held even so, by a lockdown. Then `gate: off` does not free them."""


class ChallengeQueries(Queries):
    """The queries on challenges at the gate."""

    async def of(self, community: str, member: str) -> Challenge | None:
        found = await self._where(
            challenges.c.community == community, challenges.c.member == member
        )
        return found[0] if found else None

    async def of_case(self, case: int) -> Challenge | None:
        return next(iter(await self._where(challenges.c.case_id == case)), None)

    async def unpassed(self, platform: str, member: str) -> list[Challenge]:
        """Newest first."""
        on_platform = challenges.c.community.startswith(f"{platform}:")
        return await self._where(
            challenges.c.member == member, on_platform, challenges.c.state != "passed"
        )

    async def holding(self) -> list[str]:
        """The communities whose gate holds somebody."""
        return list(
            await self._db.scalars(select(challenges.c.community).where(_BY_GATE).distinct())
        )

    async def is_by_gate(self, case: int) -> bool:
        return bool(await self._where(_BY_GATE, challenges.c.case_id == case))

    async def held_by_gate(self, communities: Collection[str], limit: int) -> list[Challenge]:
        return await self._where(_BY_GATE, challenges.c.community.in_(communities), limit=limit)

    async def is_anybody_waiting(self, community: str, among: Collection[int] = ()) -> bool:
        """Whether a member is held, under one of these cases if any are given.

        One who was turned away, or had left by their deadline, does not count.
        """
        has_time = exists().where(
            jobs.c.case_id == challenges.c.case_id,
            jobs.c.name == DEADLINE.name,
            jobs.c.status + "" == "due",  # Adding "" avoids the index by status.
        )
        is_overdue = exists().where(
            cases.c.id == challenges.c.case_id, cases.c.status.in_(["open", "expired"])
        )
        whose = challenges.c.case_id.in_(among) if among else challenges.c.community == community
        unpassed = challenges.c.state != "passed"
        return bool(await self._where(whose, unpassed, has_time | is_overdue, limit=1))

    async def save(self, challenge: Challenge) -> None:
        await self._put(challenges, **asdict(challenge))
        self._changes.members.add((challenge.community, challenge.member))
        if challenge.state == "passed":
            self._changes.case_steps.append(CaseStep("passed", challenge.case_id))

    async def _where(
        self, *conditions: ColumnElement[bool], limit: int | None = None
    ) -> list[Challenge]:
        query = select(challenges).where(*conditions).order_by(challenges.c.case_id.desc())
        return [Challenge(**row._asdict()) for row in await self._db.execute(query.limit(limit))]
