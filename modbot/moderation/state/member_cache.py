"""Members' standing, cached so that a clean message costs no query."""

import asyncio
from collections.abc import Collection
from functools import partial
from itertools import islice

from cachebox import LRUCache

from modbot.clock import Clock
from modbot.policy.posts import counts_as_post, with_post
from modbot.store.changes import Changes
from modbot.store.store import Store, Transaction
from modbot.values.chat import Message, platform_of
from modbot.values.standing import Activity, Standing

_MOST_IN_ONE_QUERY = 500
_SAVED_AT_ONCE = 100


class _Lookup:
    """One query for the members of a community who were asked for at the same moment."""

    task: asyncio.Task[None]

    def __init__(self, community: str) -> None:
        self.community = community
        self.members: set[str] = set()
        """Those whose answer is still good: a change to one removes them."""
        self.waiters: list[tuple[str, asyncio.Future[Standing]]] = []


class MemberCache:
    """The `Standing` of recently seen members. A commit that changes one invalidates it."""

    def __init__(self, store: Store, clock: Clock) -> None:
        self._store = store
        self._clock = clock
        self._known: LRUCache[tuple[str, str], Standing] = LRUCache(10_000)
        self._unsaved: dict[tuple[str, str], Activity] = {}
        self._wanted: dict[str, _Lookup] = {}
        self._loading: list[_Lookup] = []
        self._last_erasure = 0
        store.after_commit(self._follow)

    async def standing(self, community: str, member: str) -> Standing:
        if (standing := self._known.get((community, member))) is not None:
            return standing
        under_way = (x for x in self._loading if x.community == community and member in x.members)
        lookup = next(under_way, None) or self._next_lookup(community)
        lookup.members.add(member)
        answer: asyncio.Future[Standing] = asyncio.get_running_loop().create_future()
        lookup.waiters.append((member, answer))
        return await answer

    def note_activity(self, community: str, member: str, activity: Activity) -> None:
        """Remember it now. It reaches the store with the next `save_activity`."""
        self._unsaved[community, member] = activity
        if standing := self._known.get((community, member)):
            self._known[community, member] = standing._replace(activity=activity)

    async def count_post(self, community: str, message: Message, before: Standing) -> None:
        """Add a message that passed to its author's posts, if it counts."""
        if before.activity and not counts_as_post(message, before.activity.posted_at):
            return
        # Read again, as another of their messages may have been counted while this was judged.
        key = community, message.author.id
        activity = self._unsaved.get(key) or (await self.standing(*key)).activity
        if activity and counts_as_post(message, activity.posted_at):
            self.note_activity(*key, with_post(activity, message.sent_at))

    async def save_activity(self) -> None:
        """Write in small commits, so that no deletion waits long, unless much has piled up."""
        size = max(_SAVED_AT_ONCE, len(self._unsaved) // 10)
        for _ in range(0, len(self._unsaved), size):
            batch = dict(islice(self._unsaved.items(), size))
            await self._store.write(partial(self._save, batch))
            for key, activity in batch.items():
                if self._unsaved.get(key) is activity:
                    del self._unsaved[key]

    async def drop_forgotten(self) -> list[str]:
        """Drop the members whom any process has forgotten since the last call, and return them."""
        after = self._last_erasure
        forgotten = await self._store.peek(lambda tx: tx.erasure.forgotten_after(after))
        if forgotten:
            self._unsaved = _without(forgotten.values(), self._unsaved)
            self._last_erasure = max(self._last_erasure, *forgotten)
            self.invalidate_all()
        return list(forgotten.values())

    async def just_forgotten(self, tx: Transaction) -> set[str]:
        """The accounts that `drop_forgotten` has yet to notice. Saving must not bring them back."""
        return set((await tx.erasure.forgotten_after(self._last_erasure)).values())

    def invalidate(self, community: str, member: str) -> None:
        self._known.pop((community, member), None)
        for lookup in self._loading:
            lookup.members.discard(member)

    def invalidate_all(self) -> None:
        self._known.clear()
        for lookup in self._loading:
            lookup.members.clear()

    async def _follow(self, changes: Changes) -> None:
        if changes.all_members:
            self.invalidate_all()
        for community, member in changes.members:
            self.invalidate(community, member)

    async def _save(self, batch: dict[tuple[str, str], Activity], tx: Transaction) -> None:
        forgotten = await self.just_forgotten(tx)
        unsaved = {key: activity for key, activity in batch.items() if key in self._unsaved}
        await tx.members.save_activity(_without(forgotten, unsaved))

    def _next_lookup(self, community: str) -> _Lookup:
        lookup = self._wanted.get(community)
        if lookup is None or len(lookup.members) >= _MOST_IN_ONE_QUERY:
            lookup = self._wanted[community] = _Lookup(community)
            lookup.task = asyncio.create_task(self._load(lookup))
        return lookup

    async def _load(self, lookup: _Lookup) -> None:
        if self._wanted.get(lookup.community) is lookup:
            del self._wanted[lookup.community]
        self._loading.append(lookup)
        try:
            await self._answer(lookup)
        except Exception as error:
            for _, answer in lookup.waiters:
                if not answer.done():
                    answer.set_exception(error)
        finally:
            self._loading.remove(lookup)

    async def _answer(self, lookup: _Lookup) -> None:
        community, wanted, now = lookup.community, list(lookup.members), self._clock.now()
        # Activity that is saved while the query runs would be in neither place afterwards.
        unsaved = {member: self._unsaved.get((community, member)) for member in wanted}
        found = await self._store.peek(lambda tx: tx.members.standings(community, wanted, now))

        def current(member: str) -> Standing:
            activity = self._unsaved.get((community, member)) or unsaved[member]
            return found[member]._replace(activity=activity) if activity else found[member]

        # The cache is filled only once all who wait have resumed. Otherwise a member's later
        # message would find it there, and overtake their earlier one.
        while lookup.waiters:
            waiters, lookup.waiters = lookup.waiters, []
            for member, answer in waiters:
                if not answer.done():
                    answer.set_result(current(member))
            await asyncio.sleep(0)
        for member in lookup.members:
            self._known[community, member] = current(member)


def _without(
    accounts: Collection[str], seen: dict[tuple[str, str], Activity]
) -> dict[tuple[str, str], Activity]:
    return {
        (community, member): activity
        for (community, member), activity in seen.items()
        if f"{platform_of(community)}:{member}" not in accounts
    }
