"""Members' standing, cached so that a clean message costs no query."""

from modbot.clock import Clock
from modbot.state.recent import Recent
from modbot.store.store import Store
from modbot.values.cases import Standing


class Standings:
    """Whoever changes a member's strikes or joining time calls `forget` afterwards."""

    def __init__(self, store: Store, clock: Clock) -> None:
        self._store = store
        self._clock = clock
        self._known: Recent[tuple[str, str], Standing] = Recent(50_000)
        self._changes = 0

    async def of(self, community: str, member: str) -> Standing:
        standing = self._known.get((community, member))
        if standing is None:
            changes, now = self._changes, self._clock.now()
            standing = await self._store.read(lambda r: r.members.standing(community, member, now))
            if changes == self._changes:  # Otherwise it may already be out of date.
                self._known.put((community, member), standing)
        return standing

    def forget(self, community: str, member: str) -> None:
        self._changes += 1
        self._known.drop((community, member))

    def forget_all(self) -> None:
        self._changes += 1
        self._known.clear()
