"""Finds a community's settings and its review room, also after its id has changed."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from cachebox import LRUCache

from modbot.config.config import Config
from modbot.config.locales.catalogue import Catalogue
from modbot.config.scope import Scope
from modbot.config.stored_layer import StoredLayer
from modbot.moderation.state.table_cache import TableCache
from modbot.store.changes import Changes
from modbot.store.communities import KnownCommunity
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case
from modbot.values.chat import Community, platform_of
from modbot.values.job_kinds import JOB_KINDS, LOCKDOWN

log = logging.getLogger(__name__)

_MOST_SCOPES = 5000


class CommunityDirectory(TableCache):
    """The config, read together with what the store knows about each community."""

    def __init__(self, config: Config, store: Store) -> None:
        super().__init__(store)
        self.config = config
        self.known: dict[str, KnownCommunity] = {}
        self._stored: dict[str, StoredLayer] = {}
        self._scopes: LRUCache[tuple[str, ...], Scope] = LRUCache(_MOST_SCOPES)
        self._newer: dict[str, str] = {}
        self._older: dict[str, str] = {}
        self._reviewed_in: dict[str, set[str]] = {}
        self._logged_in: dict[str, set[str]] = {}

    def use(self, config: Config) -> None:
        self.config = config
        self._index_rooms()

    async def meet(self, community: Community) -> bool:
        """Record a community, and say whether it is new."""
        address = self.current(community.id)
        if (known := self.known.get(address)) and community.name in ("", known.name):
            return False
        return await self._store.write(lambda tx: tx.communities.meet(address, community.name))

    async def bind(self, community: str, room: str) -> None:
        await self._store.write(lambda tx: tx.communities.bind(community, room))

    async def lock(self, community: str, until: datetime | None) -> None:
        """Close the gate to every newcomer, unless it is closed for longer. None opens it."""

        async def change(tx: Transaction) -> None:
            if until is None:  # One that is waiting for another try would close it again.
                await tx.jobs.cancel_all(community, [LOCKDOWN], "A moderator has ended it.")
            await tx.communities.lock(community, until)

        if until is None or not self.is_locked(community, until):
            await self._store.write(change)

    def is_locked(self, community: str, now: datetime) -> bool:
        known = self.known.get(community)
        return known is not None and known.locked_until is not None and known.locked_until >= now

    async def move(self, old: str, new: str) -> None:
        async def change(tx: Transaction) -> None:
            # Message ids start afresh under the new id, so an old one would hit a stranger's.
            deletions = [kind for kind in JOB_KINDS.values() if kind.deletes]
            await tx.jobs.cancel_all(old, deletions, "the group got a new id")
            await tx.communities.move(old, new)

        if old not in self._newer:
            await self._store.write(change)

    def current(self, address: str) -> str:
        """Today's address of a community or a room."""
        return self._newer.get(address, address)

    def all(self) -> list[str]:
        """Today's address of each community that the bot has met, or that the config names."""
        return list(dict.fromkeys(map(self.current, [*self.known, *self.config.file.communities])))

    def name(self, community: str) -> str:
        known = self.known.get(community)
        return known.name if known and known.name else community

    def is_allowed(self, community: str) -> bool:
        listed = self.config.file.only_communities
        return not listed or any(address in listed for address in self.ids(community))

    def is_moderated(self, community: str) -> bool:
        """False also for a group that only serves others as their review room or log room."""
        served = self._reviewed_in.get(community) or self._logged_in.get(community)
        only_reviews = served and community not in served and not self._is_configured(community)
        return self.is_allowed(community) and not only_reviews

    def scope(self, community: str, rooms: Sequence[str] = ()) -> Scope:
        if (scope := self._scopes.get(key := (community, *rooms))) is None:
            stored = self.stored_layer(community)
            scope = self._scopes[key] = self.config.scope(self.ids(community), rooms, stored)
        return scope

    def scope_with(self, community: str, stored: StoredLayer, rooms: Sequence[str] = ()) -> Scope:
        """What would apply with these stored settings."""
        return self.config.scope(self.ids(community), rooms, stored)

    def stored_layer(self, community: str) -> StoredLayer | None:
        """The settings that its admins have made, if they are in force."""
        stored = self._stored.get(self._newer.get(community, community))
        return stored if stored and self.config.file.chat_settings == "on" else None

    def configured_rooms(self, community: str) -> list[str]:
        """Those that have settings of their own in the file."""
        layers = map(self.config.file.communities.get, self.ids(community))
        return [room for layer in layers if layer for room in layer.rooms]

    def words(self, case: Case) -> Catalogue:
        return self.scope(case.community, case.scopes).words

    def review_room(self, community: str, rooms: Sequence[str] = ()) -> str | None:
        """A room's own setting, else what `/setup` chose, else the community's setting."""
        room = self.scope(community, rooms).review_room
        if room == self.scope(community).review_room and (known := self.known.get(community)):
            room = known.review_room or room
        return None if room is None else self._current_room(community, room)

    def log_room(self, community: str) -> str | None:
        """What `/setup log` chose, which may be none, else the community's setting."""
        known = self.known.get(self.current(community))
        room = known.log_room if known else None
        if room is None:
            layers = filter(None, map(self.config.file.communities.get, self.ids(community)))
            room = next((layer.log_room for layer in layers if layer.log_room), None)
        return self._current_room(community, room) if room else None

    def logged_in(self, platform: str, room: str) -> list[str]:
        """The communities whose log room this is."""
        served = self._logged_in.get(f"{platform}:{room.partition('/')[0]}", ())
        return sorted(filter(self.is_allowed, served))

    def reviewed_in(self, platform: str, room: str) -> list[str]:
        """The communities whose review room this is."""
        served = self._reviewed_in.get(f"{platform}:{room.partition('/')[0]}", ())
        return sorted(filter(self.is_allowed, served))

    async def _follow(self, changes: Changes) -> None:
        # At a first start, thousands are met in turn: too many to read them all again for each.
        if changes.names:
            async with self._refreshing:
                for community, name in changes.names.items():
                    known = self.known.get(community) or KnownCommunity("", None, None)
                    self.known[community] = replace(known, name=name)
        await super()._follow(changes)

    def _is_changed_by(self, changes: Changes) -> bool:
        return changes.communities

    async def _read(self) -> None:
        async def read(
            tx: Transaction,
        ) -> tuple[dict[str, str], dict[str, KnownCommunity], dict[str, tuple[int, str]]]:
            moves, known = await tx.communities.moves(), await tx.communities.known()
            return moves, known, await tx.settings.newest()

        self._newer, self.known, newest = await self._store.read(read)
        self._stored = {each: self._layer_of(each, *version) for each, version in newest.items()}
        self._older = {new: old for old, new in self._newer.items()}
        self._index_rooms()

    def _layer_of(self, community: str, number: int, text: str) -> StoredLayer:
        """The one in use, which is compiled already, unless this is another version."""
        layer = self._stored.get(community)
        if layer is None or (layer.number, layer.text) != (number, text):
            layer = StoredLayer(number, text)
            if layer.problem:
                log.warning("%s: %s", community, layer.problem)
        return layer

    def _index_rooms(self) -> None:
        self._scopes.clear()
        self._reviewed_in = {}
        for community, room in self._review_rooms():
            # Whoever can read a topic can read its whole chat.
            address = f"{platform_of(community)}:{room.partition('/')[0]}"
            self._reviewed_in.setdefault(address, set()).add(community)
        self._logged_in = {}
        for community in self.all():
            if log_room := self.log_room(community):
                address = f"{platform_of(community)}:{log_room.partition('/')[0]}"
                self._logged_in.setdefault(address, set()).add(community)

    def _current_room(self, community: str, room: str) -> str:
        prefix = f"{platform_of(community)}:"
        return self.current(prefix + room.removeprefix(prefix)).removeprefix(prefix)

    def ids(self, community: str) -> list[str]:
        """Today's address, then the former one, if any."""
        community = self.current(community)
        former = self._older.get(community)
        return [community, former] if former else [community]

    def _is_configured(self, community: str) -> bool:
        return any(address in self.config.file.communities for address in self.ids(community))

    def _review_rooms(self) -> Iterator[tuple[str, str]]:
        configured = self.config.file.communities
        for address in {*self.known, *configured}:
            community = self.current(address)
            rooms = configured[address].rooms if address in configured else ()
            for scopes in [(), *((room,) for room in rooms)]:
                if room := self.review_room(community, scopes):
                    yield community, room
