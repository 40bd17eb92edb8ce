"""The versions of each community's stored settings, with who changed what."""

import json
from collections.abc import Collection
from dataclasses import astuple

from sqlalchemy import delete, func, insert, select, update

from modbot.store.queries import Queries
from modbot.store.tables import settings_versions as versions
from modbot.values.settings_versions import SettingChange, SettingsVersion


class SettingsQueries(Queries):
    """The queries on stored settings."""

    async def newest(self) -> dict[str, tuple[int, str]]:
        """The number and the document of each community's newest version."""
        others = versions.alias()
        last = select(func.max(others.c.number)).where(others.c.community == versions.c.community)
        query = select(versions).where(versions.c.number == last.scalar_subquery())
        return {row.community: (row.number, row.document) for row in await self._db.execute(query)}

    async def history(self, community: str) -> list[SettingsVersion]:
        """Newest first."""
        query = select(versions).where(versions.c.community == community)
        return [
            SettingsVersion(
                number=row.number,
                at=row.at,
                member=row.member,
                name=self._vault.unseal(str, row.name) or "",
                changes=tuple(SettingChange(*each) for each in json.loads(row.changes)),
                document=row.document,
            )
            for row in await self._db.execute(query.order_by(versions.c.number.desc()))
        ]

    async def add(self, community: str, version: SettingsVersion) -> None:
        row = {
            "community": community,
            "number": version.number,
            "at": version.at,
            "member": version.member,
            "name": self._vault.seal(version.name),
            "changes": json.dumps([astuple(change) for change in version.changes]),
            "document": version.document,
        }
        await self._db.execute(insert(versions), row)
        self._changes.communities = True

    async def trim(self, community: str, up_to: int, still_named: Collection[int]) -> None:
        """Delete old versions. Of those `still_named`, keep who changed what, and when."""
        old = (versions.c.community == community) & (versions.c.number <= up_to)
        await self._db.execute(delete(versions).where(old, versions.c.number.not_in(still_named)))
        has_document = versions.c.document.is_not(None)
        await self._db.execute(update(versions).where(old, has_document).values(document=None))
