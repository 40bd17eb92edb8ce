"""Makes the actor for a person who is signed in, and finds their communities."""

import asyncio
import sys
from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import get_args

from cachetools import TTLCache

from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.moderation.actor import Actor
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.store.store import Store
from modbot.values.chat import Member, platform_of
from modbot.values.commands import Powers, Right
from modbot.values.sign_ins import Holder

_REMEMBERED_FOR = 55  # Seconds. The rest of a minute is for the look-up itself.
_MOST_ASKED = 25  # Each community costs calls to the platform.
_OPERATORS_POWERS = Powers(rights=frozenset(get_args(Right)), rank=sys.maxsize)


class _SignedInActor(Actor):
    """An actor whose own rights come from `ask`."""

    ask: Callable[[str], Awaitable[Powers]]

    async def _own_powers(self, community: str) -> Powers:
        return await self.ask(community)


class Access:
    """The rights of those who use the dashboard. The operator has every right, everywhere."""

    def __init__(
        self, store: Store, clock: Clock, communities: CommunityDirectory, platforms: Platforms
    ) -> None:
        self._store = store
        self._communities = communities
        self._platforms = platforms
        self._powers: TTLCache[tuple[str, str], Powers] = TTLCache(
            10_000, _REMEMBERED_FOR, lambda: clock.now().timestamp()
        )

    def actor(self, holder: Holder, community: str, *, only_reads: bool) -> Actor | None:
        """None where they can have no rights. Only for reading may these be up to a minute old."""
        if not self._is_served(holder, community):
            return None
        member = Member(id=holder.member, name=holder.name)
        actor = _SignedInActor(self._platforms, self._communities, platform_of(community), member)
        actor.ask = partial(self._ask, holder, only_reads)
        return actor

    async def communities_of(self, holder: Holder) -> list[str]:
        """Those that were offered to them, and that they still moderate or configure."""
        if holder.is_operator:
            return self._served(holder)
        return await self.admitted(holder, holder.communities, only_reads=True)

    async def search(self, holder: Holder) -> list[str]:
        """Look for their communities. Of many, those that have seen them are asked first."""
        served = self._served(holder)
        if len(served) > _MOST_ASKED:
            seen = await self._store.read(lambda tx: tx.sign_ins.seen_in(holder.member, served))
            served.sort(key=lambda community: community not in seen)
        return await self.admitted(holder, served[:_MOST_ASKED], only_reads=True)

    async def admitted(
        self, holder: Holder, communities: Sequence[str], *, only_reads: bool
    ) -> list[str]:
        """Those that they moderate or configure. One that cannot be asked hides no other."""
        failures: list[Unavailable] = []

        async def admits(community: str) -> bool:
            if (actor := self.actor(holder, community, only_reads=only_reads)) is None:
                return False
            try:
                return await actor.moderates(community) or await actor.configures(community)
            except Unavailable as error:
                failures.append(error)
                return False

        current = list(dict.fromkeys(map(self._communities.current, communities)))
        answers = await asyncio.gather(*map(admits, current))
        if failures and not any(answers):
            raise failures[0]
        return [each for each, is_theirs in zip(current, answers, strict=True) if is_theirs]

    def _served(self, holder: Holder) -> list[str]:
        return [each for each in self._communities.all() if self._is_served(holder, each)]

    def _is_served(self, holder: Holder, community: str) -> bool:
        communities, platform = self._communities, platform_of(community)
        listed = (communities.known, communities.config.file.communities)
        return (
            any(address in each for address in communities.ids(community) for each in listed)
            and platform in self._platforms.adapters
            and (holder.is_operator or platform == holder.platform)
            and communities.is_moderated(community)
        )

    async def _ask(self, holder: Holder, only_reads: bool, community: str) -> Powers:
        if holder.is_operator:
            return _OPERATORS_POWERS
        key = (community, holder.member)
        if only_reads and (known := self._powers.get(key)) is not None:
            return known
        self._powers.pop(key, None)  # If the look-up fails, the old answer must not stand.
        powers = await self._platforms.adapter_of(community).powers(community, holder.member)
        self._powers[key] = powers
        return powers
