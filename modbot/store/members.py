"""The queries on each member's standing in a community."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from sqlalchemy import (
    BindParameter,
    Executable,
    Text,
    bindparam,
    null,
    select,
    type_coerce,
    union_all,
    update,
)

from modbot.store.bulk_insert import BulkInsert
from modbot.store.queries import Queries
from modbot.store.tables import cases, challenges, members
from modbot.values.cases import VOID
from modbot.values.standing import RECENT, Activity, RecentCase, Standing

_UNKNOWN = Standing()
_SAVE_ACTIVITY = BulkInsert(members, ("community", "member", *Activity._fields), updates=True)

_UNPASSED = (
    (challenges.c.community == members.c.community)
    & (challenges.c.member == members.c.member)
    & (challenges.c.state != "passed")
)


def _standing_query(who: BindParameter[Any]) -> Executable:
    """Each member's own row, where `id` is null, and a row for each case that bears on it."""
    about = [*(each for each in members.c if not each.primary_key), challenges.c.withholds]
    of_case = [
        cases.c.id,
        cases.c.strikes,
        cases.c.strikes_expire_at,
        cases.c.pattern,
        cases.c.created_at,
        cases.c.label,
        cases.c.sub_label,
        cases.c.suggestion,
        cases.c.status,
        cases.c.provisional,
    ]
    no_case = (type_coerce(null(), each.type).label(each.name) for each in of_case)
    own_rows = select(members.c.member, *no_case, *about).select_from(
        members.outerjoin(challenges, _UNPASSED)
    )
    case_rows = select(cases.c.member, *of_case, *(null() for _ in about)).where(
        ((cases.c.strikes_expire_at > bindparam("now")) & (cases.c.strikes > 0))
        # Without "", SQLite plans the query anew each time, as a partial index might fit the value.
        | (cases.c.provisional & (cases.c.status + "" == "open"))
        | (cases.c.created_at > bindparam("recent")),
        cases.c.id != bindparam("without"),
    )
    return union_all(
        *(
            rows.where(
                table.c.community == bindparam("community"),
                table.c.member.in_(who) if who.expanding else table.c.member == who,
            )
            for rows, table in ((own_rows, members), (case_rows, cases))
        )
    )


# A list makes SQLAlchemy rewrite the statement each time, and most queries are about one member.
_ABOUT_ONE = _standing_query(bindparam("members", type_=Text))
_ABOUT_SEVERAL = _standing_query(bindparam("members", type_=Text, expanding=True))


class MemberQueries(Queries):
    """The queries on members' standing."""

    async def standing(
        self, community: str, member: str, now: datetime, *, without_case: int = 0
    ) -> Standing:
        return (await self.standings(community, [member], now, without_case=without_case))[member]

    async def standings(
        self, community: str, wanted: Sequence[str], now: datetime, *, without_case: int = 0
    ) -> dict[str, Standing]:
        query, who = (_ABOUT_ONE, wanted[0]) if len(wanted) == 1 else (_ABOUT_SEVERAL, wanted)
        values = {"community": community, "members": who, "now": now, "without": without_case}
        values["recent"] = now - RECENT
        its_cases: dict[str, list[Any]] = {member: [] for member in wanted}
        known: dict[str, dict[str, Any]] = {}
        for row in await self._db.execute(query, values):
            if row.id is None:
                known[row.member] = _known(row._asdict())
            else:
                its_cases[row.member].append(row)
        return {
            member: Standing(**_from_cases(theirs, now), **known.get(member, {}))
            if theirs or member in known
            else _UNKNOWN
            for member, theirs in its_cases.items()
        }

    async def set(self, community: str, member: str, **values: Any) -> None:
        """Set columns: `joined_at`, `joined_in_surge`, `pin`, `outside_risk` and the like."""
        await self._put(members, community=community, member=member, **values)
        self._changes.members.add((community, member))

    async def accept_name(self, community: str, member: str, name: str) -> None:
        await self.set(community, member, accepted_name=self._vault.fingerprint(name))

    async def save_activity(self, seen: Mapping[tuple[str, str], Activity]) -> None:
        await _SAVE_ACTIVITY.run(self._db, [(*key, *activity) for key, activity in seen.items()])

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


def _from_cases(rows: Sequence[Any], now: datetime) -> dict[str, Any]:
    if not rows:
        return {}
    struck = [row for row in rows if row.strikes and row.strikes_expire_at > now]
    return {
        "strikes": tuple((row.id, row.strikes, row.strikes_expire_at) for row in struck),
        "in_pattern": any(row.pattern for row in struck),
        "waiting": sum(bool(row.provisional) and row.status == "open" for row in rows),
        "recent": tuple(
            RecentCase(row.created_at, row.label, row.sub_label, row.suggestion)
            for row in rows
            if now - row.created_at < RECENT and row.status not in VOID
        ),
    }


def _known(row: Any) -> dict[str, Any]:
    activity = {name: row[name] for name in Activity._fields if row[name] is not None}
    return {
        "joined_at": row["joined_at"],
        "joined_in_surge": bool(row["joined_in_surge"]),
        "activity": Activity(**activity) if row["last_seen"] else None,
        "pin": row["pin"],
        "outside_risk": row["outside_risk"] or 0,
        "verified_at": row["verified_at"],
        "withheld": bool(row["withholds"]),
        "is_regular": bool(row["is_regular"]),
        "accepted_name": row["accepted_name"],
    }
