"""Choosing a community's review room."""

import asyncio

from modbot.moderation.actor import Actor
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.values.chat import bare_id, platform_of
from modbot.values.commands import Audit

_MOST_TO_ASK_ABOUT = 30


class ReviewRooms:
    """A moderator's choice of where cards go. A refusal raises `Denied`."""

    def __init__(self, communities: CommunityDirectory, platforms: Platforms) -> None:
        self._communities = communities
        self._platforms = platforms

    async def choose(self, actor: Actor, community: str, room: str) -> Audit:
        """Make it the review room, unless the audit finds that members can read it."""
        await actor.require_moderator(community)
        audit = await self._platforms.adapter_of(community).audit(community, room)
        if not audit.exposed:
            await self._communities.bind(community, room)
        return audit

    async def awaits_main_group(self, actor: Actor, group: str) -> bool:
        """Whether `group` looks like a moderators' own, and no other of the actor's is known."""
        if await self._others_of(actor, group):
            return False
        audit = await self._platforms.adapter_of(group).audit(group, bare_id(group))
        return audit.has_only_staff or bool(audit.missing)

    async def reviewable_from(self, actor: Actor, group: str) -> list[str]:
        """The actor's other communities, for which `group` could be the review room."""
        theirs = await self._others_of(actor, group)
        # A room that others can read must not learn which groups the actor runs.
        adapter = self._platforms.adapter_of(group)
        if not theirs or (await adapter.audit(theirs[0], bare_id(group))).exposed:
            return []
        return theirs

    async def _others_of(self, actor: Actor, group: str) -> list[str]:
        actor.require_person()
        others = [
            community
            for community in self._communities.all()
            if platform_of(community) == actor.platform
            and community != group
            and self._communities.is_moderated(community)
        ]
        if len(others) > _MOST_TO_ASK_ABOUT:
            return []
        allowed = await asyncio.gather(*map(actor.moderates, others))
        return [each for each, is_theirs in zip(others, allowed, strict=True) if is_theirs]
