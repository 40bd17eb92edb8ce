"""One community's report, for its moderators."""

import asyncio
import contextlib
from dataclasses import dataclass
from datetime import datetime, timedelta

from cachetools import LRUCache, TTLCache

from modbot.clock import Clock
from modbot.errors import Refused, Unavailable
from modbot.moderation.actor import Actor
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.store.store import Store
from modbot.values.chat import bare_id
from modbot.values.statistics import Statistics

PERIODS = (7, 30, 90, 365)
"""In days."""

_WAIT_FOR_COUNT = 0.1  # Seconds that a reader waits for a count.
_RIGHTS_KEPT = 15  # Seconds.
_REST = 20
"""A slow count is repeated only after this many times as long as it took."""


@dataclass(frozen=True, slots=True)
class Count:
    """The statistics as they were at one moment."""

    statistics: Statistics
    at: datetime


@dataclass(slots=True)
class _Counting:
    latest: Count | None = None
    task: asyncio.Task[None] | None = None
    rests_until: datetime | None = None


class Reports:
    """Counts of cases, and the rights that the bot lacks. A refusal raises `Denied`."""

    def __init__(
        self, store: Store, clock: Clock, communities: CommunityDirectory, platforms: Platforms
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._platforms = platforms
        self._countings: LRUCache[tuple[str, int], _Counting] = LRUCache(200)
        # Asking takes several calls, out of the same rate limit as removals.
        self._missing: TTLCache[str, tuple[str, ...] | None] = TTLCache(
            200, _RIGHTS_KEPT, lambda: clock.now().timestamp()
        )
        # One at a time, so that long counts cannot take all of the store's connections.
        self._turn = asyncio.Lock()

    async def count(self, actor: Actor, community: str, days: int) -> Count | None:
        """The latest count, if any. One that takes long goes on after this has returned."""
        await actor.require_moderator(community)
        counting = self._countings.setdefault((community, days), _Counting())
        is_rested = counting.rests_until is None or counting.rests_until <= self._clock.now()
        if counting.task is None and is_rested:
            counting.task = asyncio.create_task(self._count(counting, community, days))
        if task := counting.task:
            await asyncio.wait([task], timeout=_WAIT_FOR_COUNT)
        return counting.latest

    async def missing_rights(self, actor: Actor, community: str) -> tuple[str, ...] | None:
        """By the platform's names. None where it cannot say, as when the review room is gone."""
        await actor.require_moderator(community)
        with contextlib.suppress(KeyError):
            return self._missing[community]
        missing = self._missing[community] = await self._ask_for_rights(community)
        return missing

    async def _ask_for_rights(self, community: str) -> tuple[str, ...] | None:
        log_room = self._communities.log_room(community)
        room = self._communities.review_room(community) or log_room or bare_id(community)
        try:
            audit = await self._platforms.adapter_of(community).audit(community, room)
        except (Refused, Unavailable):
            return None
        return audit.missing + (audit.missing_for_log if log_room else ())

    async def _count(self, counting: _Counting, community: str, days: int) -> None:
        try:
            async with self._turn:
                now = self._clock.now()
                start = now - timedelta(days=days)
                with contextlib.suppress(Unavailable):  # The next reader has it tried again.
                    statistics = await self._store.read(
                        lambda tx: tx.statistics.since(community, start, now, community)
                    )
                    statistics.providers.clear()  # Their calls are counted for the whole bot.
                    counting.latest = Count(statistics, now)
                took = self._clock.now() - now
                is_slow = took.total_seconds() > _WAIT_FOR_COUNT
                counting.rests_until = now + took * _REST if is_slow else None
        finally:
            counting.task = None
