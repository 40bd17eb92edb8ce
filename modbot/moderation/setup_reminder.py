"""What the bot says in a community that it has just been added to."""

import asyncio
import logging

from modbot.errors import Gone, Refused, Unavailable, describe
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.plugins.optional_methods import implements
from modbot.values.cards import Card
from modbot.values.chat import bare_id
from modbot.values.events import Entered

log = logging.getLogger(__name__)

_LONGEST_WAIT = 10


class SetupReminder:
    """The notice of what the bot still needs: rights, and a review room."""

    def __init__(self, communities: CommunityDirectory, platforms: Platforms) -> None:
        self._communities = communities
        self._platforms = platforms

    async def post(self, event: Entered) -> None:
        """It is tried once, since `/setup` and `modbot doctor` name the same needs."""
        community = self._communities.current(event.community.id)
        if not self._communities.is_moderated(community):
            return
        try:
            async with asyncio.timeout(_LONGEST_WAIT):
                await self._post(community, event.room)
        except (Gone, Refused, Unavailable, TimeoutError) as error:
            log.info("I could not say in %s what I need: %s", community, describe(error))

    async def _post(self, community: str, room: str) -> None:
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
            await adapter.post(room, Card(lines=(words.line("arrival.hello"), *lines)))
