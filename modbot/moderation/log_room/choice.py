"""Choosing a community's log room, and turning its log off."""

import contextlib

from modbot.clock import Clock
from modbot.errors import Refused, Unavailable
from modbot.moderation.actor import Actor
from modbot.moderation.cards.log import log_card
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.store.store import Store
from modbot.values.commands import Audit
from modbot.values.log_entry import LogEntry


class LogRooms:
    """A moderator's choice of where the log goes. A refusal raises `Denied`."""

    def __init__(
        self, store: Store, clock: Clock, communities: CommunityDirectory, platforms: Platforms
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._platforms = platforms

    async def choose(self, actor: Actor, community: str, room: str) -> Audit:
        """Make it the log room, unless the audit finds that members can read it."""
        await actor.require_moderator(community)
        audit = await self._platforms.adapter_of(community).audit(community, room)
        if not audit.exposed:
            await self._change(actor, community, room)
        return audit

    async def turn_off(self, actor: Actor, community: str) -> None:
        """It stays off, whatever the config says, until a room is chosen."""
        await actor.require_moderator(community)
        await self._change(actor, community, "")

    async def _change(self, actor: Actor, community: str, room: str) -> None:
        former, now = self._communities.log_room(community), self._clock.now()
        await self._store.write(lambda tx: tx.communities.bind_log(community, room))
        if former and former != room:  # Its readers must not take the silence for peace.
            entry = LogEntry(what="log_moved" if room else "log_off", at=now, by=actor.remark())
            name, words = (
                self._communities.name(community),
                self._communities.scope(community).words,
            )
            card, _ = log_card({0: entry}, {}, name, words, now)
            with contextlib.suppress(Refused, Unavailable):
                await self._platforms.adapter_of(community).post(former, card)
