"""The queries on the calls of features' functions that are due at a later time."""

from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import datetime

from sqlalchemy import ColumnElement, and_, delete, func, select, update

from modbot.store.queries import Queries
from modbot.store.tables import plugin_calls

REPEATING = "every "
"""How the `key` of a repeating call begins."""


@dataclass(frozen=True, slots=True, kw_only=True)
class PluginCall:
    """The next call of an `@every` function, or one that `Context.later` has stored."""

    community: str
    plugin: str
    key: str
    function: str
    member: str = ""
    data: str | None = "null"
    """As JSON. None where the key that encrypted it is lost."""
    due_at: datetime


class PluginCallQueries(Queries):
    """The queries on features' stored calls."""

    async def put(self, *calls: PluginCall) -> None:
        rows = [asdict(call) | {"data": self._vault.seal(call.data)} for call in calls]
        await self._put_all(plugin_calls, rows)
        self._changes.plugin_calls = True

    async def repeating(self) -> list[PluginCall]:
        return await self._where(plugin_calls.c.key.startswith(REPEATING))

    async def earliest(self) -> dict[tuple[str, str], datetime]:
        """When the first is due, for each community and plugin."""
        owner = plugin_calls.c.community, plugin_calls.c.plugin
        query = select(*owner, func.min(plugin_calls.c.due_at).label("due_at")).group_by(*owner)
        return {(row.community, row.plugin): row.due_at for row in await self._db.execute(query)}

    async def first_due(self, community: str, plugin: str, now: datetime) -> PluginCall | None:
        due = await self._where(_of(community, plugin), plugin_calls.c.due_at <= now, limit=1)
        return due[0] if due else None

    async def count(self, community: str, plugin: str) -> int:
        return await self._db.scalar(select(func.count()).where(_of(community, plugin))) or 0

    async def postpone(self, call: PluginCall, until: datetime) -> None:
        await self._db.execute(update(plugin_calls).where(_is(call)).values(due_at=until))

    async def drop(self, calls: Collection[PluginCall]) -> None:
        for call in calls:
            await self._db.execute(delete(plugin_calls).where(_is(call)))

    async def _where(
        self, *conditions: ColumnElement[bool], limit: int | None = None
    ) -> list[PluginCall]:
        query = select(plugin_calls).where(*conditions).order_by(plugin_calls.c.due_at)
        rows = [row._asdict() for row in await self._db.execute(query.limit(limit))]
        return [PluginCall(data=self._vault.unseal(str, row.pop("data")), **row) for row in rows]


def _of(community: str, plugin: str) -> ColumnElement[bool]:
    return and_(plugin_calls.c.community == community, plugin_calls.c.plugin == plugin)


def _is(call: PluginCall) -> ColumnElement[bool]:
    return and_(_of(call.community, call.plugin), plugin_calls.c.key == call.key)
