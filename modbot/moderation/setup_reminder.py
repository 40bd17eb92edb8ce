"""What the bot says in a community that it has just been added to."""

import asyncio
import logging
from dataclasses import dataclass
from datetime import datetime, timedelta

from modbot.clock import Clock
from modbot.errors import Gone, Refused, Unavailable, describe
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.plugins.optional_methods import implements
from modbot.values.cards import Card
from modbot.values.chat import bare_id
from modbot.values.events import Entered

log = logging.getLogger(__name__)

_LONGEST_WAIT = 10  # Seconds.
_TRY_AGAIN, _GIVE_UP = timedelta(minutes=5), timedelta(days=1)


@dataclass(frozen=True, slots=True)
class _Failed:
    """A notice that could not be posted."""

    event: Entered
    first_tried_at: datetime
    due_at: datetime


class SetupReminder:
    """The one notice of what the bot still needs: rights, and a review room.

    One that fails waits only in memory, since `/setup` and `modbot doctor` name the same needs.
    """

    def __init__(self, clock: Clock, communities: CommunityDirectory, platforms: Platforms) -> None:
        self._clock = clock
        self._communities = communities
        self._platforms = platforms
        self._new: set[str] = set()
        self._failed: list[_Failed] = []
        self._retrying = asyncio.Lock()

    def note_new(self, community: str) -> None:
        """A message may make a community known before its `Entered` says where to post."""
        self._new.add(community)

    async def post(self, event: Entered) -> None:
        if event.community.id in self._new:
            self._new.remove(event.community.id)
            await self._try(event, self._clock.now())

    async def run(self) -> None:
        while True:
            await self._clock.sleep(_TRY_AGAIN.total_seconds())
            await self.retry_due()

    async def retry_due(self) -> None:
        async with self._retrying:
            while self._failed and self._failed[0].due_at <= self._clock.now():
                failed = self._failed.pop(0)
                await self._try(failed.event, failed.first_tried_at)

    async def _try(self, event: Entered, first_tried_at: datetime) -> None:
        community = self._communities.current(event.community.id)
        if not self._communities.is_moderated(community):
            return
        try:
            async with asyncio.timeout(_LONGEST_WAIT):
                await self._post(community, event.room, f"{first_tried_at.timestamp():.0f}")
        except (Gone, Refused, Unavailable, TimeoutError) as error:
            log.info("I could not say in %s what I need: %s", community, describe(error))
            # After a refusal too, since the right to write is often given a little later.
            now = self._clock.now()
            if not isinstance(error, Gone) and now - first_tried_at < _GIVE_UP:
                self._failed.append(_Failed(event, first_tried_at, now + _TRY_AGAIN))

    async def _post(self, community: str, room: str, key: str) -> None:
        adapter, own_id = self._platforms.adapter_of(community), bare_id(community)
        room = room if adapter.private_rooms else own_id
        if not (room and implements(adapter, "audit")):
            return
        words = self._communities.scope(community).words
        lines = []
        if missing := (await adapter.audit(community, own_id)).missing:
            lines.append(words.line("setup.missing", rights=", ".join(missing)))
        if self._communities.review_room(community) is None:
            lines.append(words.line("arrival.room" if adapter.private_rooms else "arrival.group"))
        if lines:
            card = Card(lines=(words.line("arrival.hello"), *lines), key=f"setup-{own_id}-{key}")
            await adapter.post(room, card)
