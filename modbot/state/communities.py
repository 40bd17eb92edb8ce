"""Finds a community's settings, also after its id has changed."""

from collections.abc import Sequence

from modbot.config.load import Config
from modbot.config.scope import Scope
from modbot.store.store import Records, Store
from modbot.values.cases import Case
from modbot.values.chat import platform_of
from modbot.wording.catalogue import Catalogue


class Communities:
    """The config, read together with what the store knows about each community."""

    def __init__(self, config: Config, store: Store) -> None:
        self._config = config
        self._store = store
        self._newer: dict[str, str] = {}
        self._older: dict[str, str] = {}

    async def load(self) -> None:
        self._newer = await self._store.read(lambda records: records.communities.moves())
        self._older = {new: old for old, new in self._newer.items()}

    async def move(self, old: str, new: str) -> None:
        async def change(records: Records) -> None:
            # Message ids start afresh under the new id, so an old one would hit a stranger's.
            await records.jobs.cancel_deletions(old)
            await records.communities.move(old, new)

        if old not in self._newer:
            await self._store.write(change)
            self._newer[old], self._older[new] = new, old

    def current(self, address: str) -> str:
        """Today's address of a community or a room."""
        return self._newer.get(address, address)

    def scope(self, community: str, rooms: Sequence[str] = ()) -> Scope:
        community = self.current(community)
        former = self._older.get(community)
        return self._config.scope([community, former] if former else [community], rooms)

    def words(self, case: Case) -> Catalogue:
        return self.scope(case.community, case.scopes).words

    def review_room(self, case: Case) -> str | None:
        room = self.scope(case.community, case.scopes).review_room
        if room is None:
            return None
        prefix = f"{platform_of(case.community)}:"
        return self.current(prefix + room.removeprefix(prefix)).removeprefix(prefix)
