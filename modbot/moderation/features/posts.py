"""The queue of what plugins say, which goes out whenever moderation leaves room."""

import asyncio
import secrets
from collections import deque
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial

from modbot.clock import Clock
from modbot.errors import LeftOut, OverLimit, Refused, Unavailable, describe
from modbot.moderation.features.raids import is_raided
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.giving_way import must_give_way
from modbot.moderation.state.platforms import Platforms
from modbot.plugins.optional_methods import implements
from modbot.store.store import Store
from modbot.values.cards import Card
from modbot.values.chat import platform_of

MOST_WAITING = 50
"""Of one plugin in one community."""
MOST_TOLD_AN_HOUR = 20
"""In one community. Discord quarantines a bot that opens many private chats."""

_LONGEST_WAIT = timedelta(hours=1)
# Seconds.
_LOOK_AGAIN = 0.5
_AFTER_OUTAGE = 15
_LONGEST_CALL = 60


@dataclass(frozen=True, slots=True)
class _Post:
    """A card for a room or, if `is_private`, for a member."""

    to: str
    is_private: bool
    card: Card
    queued_at: datetime
    drop_in_raid: bool


class PostQueue:
    """The sender of plugins' cards: one at a time in a community, with plugins taking turns."""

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
        self._waiting: dict[str, dict[str, deque[_Post]]] = {}
        """By community, then by plugin."""
        self._told_at: dict[str, deque[datetime]] = {}
        self._paused_until: dict[str, datetime] = {}
        self._turn = asyncio.Lock()
        self._wake = asyncio.Event()

    def add(
        self,
        plugin: str,
        community: str,
        to: str,
        card: Card,
        *,
        is_private: bool,
        drop_in_raid: bool = False,
    ) -> None:
        now = self._clock.now()
        if platform_of(community) not in self._platforms.adapters:
            raise Refused(f"This process does not run on {platform_of(community)}.")
        if is_private and not implements(self._platforms.adapter_of(community), "tell"):
            raise LeftOut("write in private", "tell")
        if len(self._waiting.get(community, {}).get(plugin, ())) >= MOST_WAITING:
            raise OverLimit(f"{MOST_WAITING} of its posts are waiting already in {community}.")
        if is_private:
            told = self._told_at.setdefault(community, deque(maxlen=MOST_TOLD_AN_HOUR))
            if len(told) == MOST_TOLD_AN_HOUR and now - told[0] < timedelta(hours=1):
                raise OverLimit(f"Plugins may send {MOST_TOLD_AN_HOUR} private messages an hour.")
            told.append(now)
        post = _Post(
            to, is_private, replace(card, key=card.key or secrets.token_hex(8)), now, drop_in_raid
        )
        self._waiting.setdefault(community, {}).setdefault(plugin, deque()).append(post)
        self._wake.set()

    async def run(self) -> None:
        while True:
            self._wake.clear()
            await self.post_due()
            if self._waiting:
                await self._clock.sleep_unless(self._wake, _LOOK_AGAIN)
            else:
                await self._wake.wait()

    async def post_due(self) -> None:
        """Send all that may go out now."""
        async with self._turn:
            while any([await self._take_turn(community) for community in list(self._waiting)]):
                pass

    async def _take_turn(self, community: str) -> bool:
        """False if nothing can be done for the community just now."""
        now, platforms = self._clock.now(), self._platforms
        is_connected = platform_of(community) in platforms.connected
        if not is_connected or self._paused_until.get(community, now) > now:
            return False
        queues = self._waiting[community]
        plugin, queue = next(iter(queues.items()))
        try:
            if await self._store.read(partial(must_give_way, platforms, community, now)):
                return False
            if now - queue[0].queued_at > _LONGEST_WAIT:
                raise Refused("It had waited for an hour.")
            raided = partial(is_raided, self._communities, community, now)
            if not (queue[0].drop_in_raid and await self._store.read(raided)):
                await self._send(community, queue[0])
        except (Unavailable, TimeoutError) as error:
            self._pause(community, getattr(error, "retry_after", None) or _AFTER_OUTAGE)
            return False
        except Exception as error:
            self._alerts.tell(f"In {community}, a post by {plugin} failed. {describe(error)}")
        queue.popleft()
        del queues[plugin]
        if queue:
            queues[plugin] = queue
        elif not queues:
            del self._waiting[community]
        return True

    async def _send(self, community: str, post: _Post) -> None:
        adapter = self._platforms.adapter_of(community)
        try:
            async with asyncio.timeout(_LONGEST_CALL):
                await (adapter.tell if post.is_private else adapter.post)(post.to, post.card)
        except Refused:
            if not post.is_private:  # Many members take no private messages, which is no fault.
                raise
        finally:  # Half of the room's limit is left for warnings.
            self._pause(community, 2 * adapter.post_interval)

    def _pause(self, community: str, seconds: float) -> None:
        self._paused_until[community] = self._clock.now() + timedelta(seconds=seconds)
