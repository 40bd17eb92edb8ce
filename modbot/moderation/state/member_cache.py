"""Members' standing, cached so that a clean message costs no query."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice

from modbot.clock import Clock
from modbot.lru import Recent
from modbot.store.store import Store, Transaction
from modbot.values.standing import Activity, Standing

_MOST_IN_ONE_QUERY = 500
_SAVED_AT_ONCE = 100


class _Batch:
    task: asyncio.Task[dict[str, Standing]]

    def __init__(self, community: str) -> None:
        self.community = community
        self.members: set[str] = set()


class MemberCache:
    """Whoever changes a member's record in the store calls `forget` afterwards."""

    def __init__(self, store: Store, clock: Clock) -> None:
        self._store = store
        self._clock = clock
        self._known: Recent[tuple[str, str], Standing] = Recent(10_000)
        self._unsaved: dict[tuple[str, str], Activity] = {}
        self.on_change: Callable[[str, str], None] = lambda community, member: None
        self._wanted: dict[str, _Batch] = {}
        self._loading: list[_Batch] = []

    async def of(self, community: str, member: str) -> Standing:
        """Members who are asked for at the same moment share one query."""
        if (standing := self._known.get((community, member))) is not None:
            return standing
        batch = self._wanted.get(community)
        if batch is None or len(batch.members) >= _MOST_IN_ONE_QUERY:
            batch = self._wanted[community] = _Batch(community)
            batch.task = asyncio.create_task(self._load(batch))
        batch.members.add(member)
        return (await asyncio.shield(batch.task))[member]

    async def _load(self, batch: _Batch) -> dict[str, Standing]:
        community, now = batch.community, self._clock.now()
        if self._wanted.get(community) is batch:
            del self._wanted[community]
        self._loading.append(batch)
        try:
            wanted = list(batch.members)
            found = await self._store.peek(lambda tx: tx.members.standings(community, wanted, now))
        finally:
            self._loading.remove(batch)
        for member in found:
            if activity := self._unsaved.get((community, member)):
                found[member] = replace(found[member], activity=activity)
            if member in batch.members:  # Otherwise it changed meanwhile.
                self._known.put((community, member), found[member])
        return found

    def note(self, community: str, member: str, activity: Activity) -> None:
        """Activity is written in batches, by `save`."""
        self._unsaved[community, member] = activity
        if standing := self._known.get((community, member)):
            self._known.put((community, member), replace(standing, activity=activity))

    async def save(self) -> None:
        """In small commits, so that no deletion waits long behind one, unless much has piled up."""
        size = max(_SAVED_AT_ONCE, len(self._unsaved) // 10)
        for _ in range(0, len(self._unsaved), size):
            batch = dict(islice(self._unsaved.items(), size))
            await self._store.write(partial(_save, batch))
            for key, activity in batch.items():
                if self._unsaved.get(key) is activity:
                    del self._unsaved[key]

    def forget(self, community: str, member: str) -> None:
        self.drop(community, member)
        self.on_change(community, member)

    def drop(self, community: str, member: str) -> None:
        """For a change that another process made."""
        self._known.drop((community, member))
        for batch in self._loading:
            batch.members.discard(member)

    def forget_all(self) -> None:
        self._known.clear()
        for batch in self._loading:
            batch.members.clear()


async def _save(batch: dict[tuple[str, str], Activity], tx: Transaction) -> None:
    await tx.members.save_activity(batch)
