"""Posts the waiting log entries, whenever no action needs the platform."""

import asyncio
import contextlib
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from modbot.clock import Clock
from modbot.errors import Unavailable, describe
from modbot.moderation.cards.log import log_card
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.giving_way import must_give_way
from modbot.moderation.state.platforms import Platforms
from modbot.store.changes import Changes
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case, is_about_self_harm
from modbot.values.chat import platform_of
from modbot.values.log_entry import LogEntry

_MOST_ENTRIES = 300
# Seconds.
_LOOK_AGAIN = 1
_LOOK_FOR_OTHERS = 30
_AFTER_OUTAGE = 15
_AFTER_REFUSAL = 300
_LONGEST_CALL = 60


class LogPoster:
    """The one writer in log rooms. It makes one call at a time, and merges what waits meanwhile."""

    def __init__(
        self,
        store: Store,
        clock: Clock,
        platforms: Platforms,
        communities: CommunityDirectory,
        alerts: Alerts,
    ) -> None:
        self._store = store
        self._clock = clock
        self._platforms = platforms
        self._communities = communities
        self._alerts = alerts
        self._waiting: set[str] = set()
        """The communities that may have entries."""
        self._looked_at: datetime | None = None
        self._paused_until: dict[str, datetime] = {}
        self._unanswered: dict[str, int] = {}
        """For each community, the newest entry that a failed post was made from."""
        self._turn = asyncio.Lock()
        self._wake = asyncio.Event()
        store.after_commit(self._follow)

    async def run(self) -> None:
        while True:
            self._wake.clear()
            try:
                await self.post_due()
            except Unavailable as error:
                self._alerts.tell(str(error))
            pause = _LOOK_AGAIN if self._waiting else _LOOK_FOR_OTHERS
            await self._clock.sleep_unless(self._wake, pause)

    async def post_due(self) -> None:
        """Post all that may go out now."""
        async with self._turn:
            await self._find_stored()
            while any([await self._take_turn(community) for community in sorted(self._waiting)]):
                pass

    async def _follow(self, changes: Changes) -> None:
        self._waiting |= changes.logs
        if changes.communities:  # A group's entries move with it to its new id.
            self._waiting = set(map(self._communities.current, self._waiting))
        if self._waiting:  # Any commit may have ended the job that they waited for.
            self._wake.set()

    async def _find_stored(self) -> None:
        """Find what an earlier run has left, or another process has written."""
        now, last = self._clock.now(), self._looked_at
        if last is None or (self._store.peers and (now - last).total_seconds() >= _LOOK_FOR_OTHERS):
            stored = await self._store.read(lambda tx: tx.log_entries.communities())
            self._waiting |= stored
            self._looked_at = now

    async def _take_turn(self, community: str) -> bool:
        """False if nothing can be done for the community just now."""
        if not self._platforms.serves(community):
            self._waiting.discard(community)
        room = self._communities.log_room(community)
        # Topics share their chat's limit.
        chat = f"{platform_of(community)}:{(room or '').partition('/')[0]}"
        now = self._clock.now()
        if not self._platforms.can_act_in(community) or self._paused_until.get(chat, now) > now:
            return False
        interval = self._platforms.adapter_of(community).post_interval
        if await self._store.read(partial(must_give_way, self._platforms, community, now)):
            self._pause(chat, interval)
            return False
        peers = self._store.peers
        claim = peers.claim(f"log room {community}") if peers else contextlib.nullcontext(True)
        async with claim as is_ours:
            try:
                # Half of the room's limit is left for cards, as it may be the review room too.
                if is_ours and await self._post(community, room):
                    self._pause(chat, 2 * interval)
                return is_ours
            except Unavailable as error:
                self._pause(chat, error.retry_after or _AFTER_OUTAGE)
            except Exception as error:
                self._alerts.tell(f"The log room of {community} takes no lines. {describe(error)}")
                self._pause(chat, _AFTER_REFUSAL)
            self._waiting.add(community)
            return False

    async def _post(self, community: str, room: str | None) -> bool:
        """Post one message, or drop entries that have nowhere to go. True if it has posted."""
        self._waiting.discard(community)  # Before the read, so that no later entry is missed.
        stored, cases = await self._store.read(partial(_read, community))
        if not stored:
            return False
        # A try whose answer was lost is repeated as it was, for the platform to drop the copy.
        newest = max(self._unanswered.get(community, max(stored)), min(stored))
        stored = {number: entry for number, entry in stored.items() if number <= newest}
        shown = {n: entry for n, entry in stored.items() if entry and _may_show(entry, cases)}
        finished = stored.keys() - shown.keys() if room else set(stored)
        if room and shown:
            adapter, communities = self._platforms.adapter_of(community), self._communities
            heading = "" if adapter.private_rooms else communities.name(community)
            words = communities.scope(community).words
            card, covered = log_card(shown, cases, heading, words, self._clock.now())
            key = f"log-{covered[0]}-{shown[covered[0]].at.timestamp():.0f}-{newest}"
            self._unanswered[community] = newest
            async with asyncio.timeout(_LONGEST_CALL):
                await adapter.post(room, replace(card, key=key))
            finished.update(covered)
        await self._store.write(lambda tx: tx.log_entries.drop(finished))
        self._unanswered.pop(community, None)
        self._waiting.add(community)
        return bool(room and shown)

    def _pause(self, chat: str, seconds: float) -> None:
        self._paused_until[chat] = self._clock.now() + timedelta(seconds=seconds)


async def _read(
    community: str, tx: Transaction
) -> tuple[dict[int, LogEntry | None], dict[int, Case]]:
    stored = await tx.log_entries.oldest(community, _MOST_ENTRIES)
    numbers = {entry.case for entry in stored.values() if entry and entry.case}
    return stored, await tx.cases.numbered(numbers) if numbers else {}


def _may_show(entry: LogEntry, cases: dict[int, Case]) -> bool:
    """An edit may have made its case one about self-harm since it was written."""
    return entry.case is None or not is_about_self_harm(cases[entry.case])
