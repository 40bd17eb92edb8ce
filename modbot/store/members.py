"""Each member's standing in a community."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from datetime import datetime
from typing import Any

from sqlalchemy import Text, bindparam, select, update

from modbot.store.queries import Queries
from modbot.store.tables import cases, challenges, members
from modbot.values.standing import Activity, Standing

_ACTIVITY = [field.name for field in fields(Activity)]

_UNPASSED = (
    (challenges.c.community == members.c.community)
    & (challenges.c.member == members.c.member)
    & (challenges.c.state != "passed")
)
_STRIKES = select(
    cases.c.member, cases.c.id, cases.c.strikes, cases.c.strikes_expire_at, cases.c.pattern
).where(
    cases.c.community == bindparam("community"),
    cases.c.strikes_expire_at > bindparam("now"),
    cases.c.strikes > 0,
    cases.c.id != bindparam("without"),
)
_ROWS = (
    select(members, challenges.c.withholds)
    .outerjoin(challenges, _UNPASSED)
    .where(members.c.community == bindparam("community"))
)
# A list makes SQLAlchemy rewrite the statement each time, and most questions are about one member.
_WHO = bindparam("members", type_=Text)
_SEVERAL = bindparam("members", type_=Text, expanding=True)
_ABOUT_ONE = _STRIKES.where(cases.c.member == _WHO), _ROWS.where(members.c.member == _WHO)
_ABOUT_SEVERAL = (
    _STRIKES.where(cases.c.member.in_(_SEVERAL)),
    _ROWS.where(members.c.member.in_(_SEVERAL)),
)


class MemberQueries(Queries):
    async def standing(
        self, community: str, member: str, now: datetime, *, without_case: int = 0
    ) -> Standing:
        return (await self.standings(community, [member], now, without_case=without_case))[member]

    async def standings(
        self, community: str, wanted: Sequence[str], now: datetime, *, without_case: int = 0
    ) -> dict[str, Standing]:
        is_one = len(wanted) == 1
        strikes, their_rows = _ABOUT_ONE if is_one else _ABOUT_SEVERAL
        who = {"community": community, "members": wanted[0] if is_one else wanted}
        struck: dict[str, list[Any]] = {member: [] for member in wanted}
        for case in await self._db.execute(strikes, who | {"now": now, "without": without_case}):
            struck[case.member].append(case)
        rows = {row["member"]: row for row in (await self._db.execute(their_rows, who)).mappings()}
        return {
            member: Standing(
                strikes=tuple((each.id, each.strikes, each.strikes_expire_at) for each in theirs),
                in_pattern=any(each.pattern for each in theirs),
                **(_known(rows[member]) if member in rows else {}),
            )
            for member, theirs in struck.items()
        }

    async def set(self, community: str, member: str, **values: Any) -> None:
        """Set any of `joined_at`, `joined_in_surge`, `pin`, `outside_risk` and `verified_at`."""
        await self._put(members, community=community, member=member, **values)
        self._changes.members.add((community, member))

    async def save_activity(self, seen: Mapping[tuple[str, str], Activity]) -> None:
        rows = [
            {
                "community": community,
                "member": member,
                **{name: getattr(each, name) for name in _ACTIVITY},
            }
            for (community, member), each in seen.items()
        ]
        if rows:
            insert = self._insert(members)
            fresh = {name: insert.excluded[name] for name in _ACTIVITY}
            await self._db.execute(
                insert.on_conflict_do_update(index_elements=list(members.primary_key), set_=fresh),
                rows,
            )

    async def mark_surge(self, community: str, since: datetime) -> list[str]:
        """Mark and return those who joined lately, unless they are marked already, or trusted."""
        lately = (members.c.community == community) & (members.c.joined_at >= since)
        unmarked = members.c.joined_in_surge.is_distinct_from(True)
        query = update(members).where(lately, unmarked, members.c.pin.is_distinct_from(0))
        marked = list(
            await self._db.scalars(query.values(joined_in_surge=True).returning(members.c.member))
        )
        self._changes.members.update((community, member) for member in marked)
        return marked


def _known(row: Any) -> dict[str, Any]:
    return {
        "joined_at": row["joined_at"],
        "joined_in_surge": bool(row["joined_in_surge"]),
        "activity": Activity(**{name: row[name] for name in _ACTIVITY})
        if row["last_seen"]
        else None,
        "pin": row["pin"],
        "outside_risk": row["outside_risk"] or 0,
        "verified_at": row["verified_at"],
        "withheld": bool(row["withholds"]),
    }
