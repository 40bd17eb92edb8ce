"""Members' standing, cached so that a clean message costs no query."""

from dataclasses import replace

from modbot.clock import Clock
from modbot.state.recent import Recent
from modbot.store.store import Store
from modbot.values.standing import Activity, Standing


class Standings:
    """Whoever changes a member's record in the store calls `forget` afterwards."""

    def __init__(self, store: Store, clock: Clock) -> None:
        self._store = store
        self._clock = clock
        self._known: Recent[tuple[str, str], Standing] = Recent(50_000)
        self._unsaved: dict[tuple[str, str], Activity] = {}
        self._changes = 0

    async def of(self, community: str, member: str) -> Standing:
        standing = self._known.get((community, member))
        if standing is None:
            changes, now = self._changes, self._clock.now()
            standing = await self._store.read(lambda r: r.members.standing(community, member, now))
            if activity := self._unsaved.get((community, member)):
                standing = replace(standing, activity=activity)
            if changes == self._changes:  # Otherwise it may already be out of date.
                self._known.put((community, member), standing)
        return standing

    def note(self, community: str, member: str, activity: Activity) -> None:
        """Activity is written in batches, by `save`."""
        self._unsaved[community, member] = activity
        if standing := self._known.get((community, member)):
            self._known.put((community, member), replace(standing, activity=activity))

    async def save(self) -> None:
        batch = self._unsaved.copy()
        await self._store.write(lambda records: records.members.save_activity(batch))
        self._unsaved = {k: v for k, v in self._unsaved.items() if batch.get(k) is not v}

    def forget(self, community: str, member: str) -> None:
        self._changes += 1
        self._known.drop((community, member))

    def forget_all(self) -> None:
        self._changes += 1
        self._known.clear()
