"""Plugins' own values."""

from sqlalchemy import ColumnElement, and_, delete, select

from modbot.plugins.storage import StorageKey
from modbot.store.queries import Queries
from modbot.store.tables import plugin_values

_PARTS = ("plugin", "community", "member", "key")


class PluginValueQueries(Queries):
    """The queries on plugins' stored values."""

    async def get(self, key: StorageKey) -> str | None:
        sealed = await self._db.scalar(select(plugin_values.c.value).where(_is(key)))
        return self._vault.unseal(str, sealed)

    async def keys(self, plugin: str, community: str, member: str) -> list[str]:
        query = select(plugin_values.c.key).filter_by(
            plugin=plugin, community=community, member=member
        )
        return list(await self._db.scalars(query))

    async def put(self, key: StorageKey, value: str | None) -> None:
        if value is None:
            await self._db.execute(delete(plugin_values).where(_is(key)))
        else:
            row = dict(zip(_PARTS, key, strict=True))
            await self._put(plugin_values, **row, value=self._vault.seal(value))


def _is(key: StorageKey) -> ColumnElement[bool]:
    return and_(*(plugin_values.c[name] == part for name, part in zip(_PARTS, key, strict=True)))
