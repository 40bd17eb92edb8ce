"""Reading cases on somebody's behalf: each gets only what they may see."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

from modbot.clock import Clock
from modbot.moderation.actor import Actor
from modbot.moderation.denied import Denied
from modbot.store.case_lists import CaseSearch
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case

Shown = Mapping[int, str]
"""The cases that a moderator was looking at, each with its `revision` at the time."""


class CaseLookups:
    """What moderators may read of their communities' cases, and members of their own."""

    def __init__(self, store: Store, clock: Clock) -> None:
        self._store = store
        self._clock = clock

    async def case(self, actor: Actor, number: int) -> Case:
        """To a stranger, a case that exists looks like one that does not."""
        case = await self._store.read(lambda tx: tx.cases.get(number))
        if case is None or not await actor.moderates(case.community):
            raise Denied("deny.no_case", case=number)
        return case

    async def case_in(self, actor: Actor, community: str, number: int) -> Case:
        """As `case`, but one of any other community looks like none."""
        await actor.require_moderator(community)
        case = await self._store.read(lambda tx: tx.cases.get(number))
        if case is None or case.community != community:
            raise Denied("deny.no_case", case=number)
        return case

    async def search(
        self, actor: Actor, community: str, search: CaseSearch, limit: int
    ) -> list[Case]:
        """Newest first."""
        await actor.require_moderator(community)

        async def read(tx: Transaction) -> list[Case]:
            numbers = await tx.case_lists.found(community, search, limit)
            cases = await tx.cases.numbered(numbers)
            return [cases[number] for number in numbers if number in cases]

        return await self._store.read(read)

    async def decidable(self, actor: Actor, number: int) -> Case:
        """As `case`, but nobody decides their own."""
        case = await self.case(actor, number)
        if case.member == actor.member.id:
            raise Denied("deny.own_case")
        return case

    async def on_card(
        self, actor: Actor, room: str, message: str, named: Sequence[int]
    ) -> list[Case]:
        """The cases of a card: those stored for it, else those `named`. Only a moderator's own."""
        chat = f"{actor.platform}:{room.partition('/')[0]}"

        async def read(tx: Transaction) -> list[Case]:
            stored = await tx.cases.shown_on(chat, message)
            return stored or list((await tx.cases.numbered(named)).values())

        cases = await self._store.read(read)
        for community in {case.community for case in cases}:
            await actor.require_moderator(community)
        return cases

    async def history(self, actor: Actor, community: str, member: str, limit: int) -> list[Case]:
        """A member's cases, newest first."""
        await actor.require_moderator(community)
        return await self._store.read(lambda tx: tx.cases.of_member(community, member, limit))

    async def strikes(self, actor: Actor, community: str, member: str) -> int:
        await actor.require_moderator(community)
        now = self._clock.now()
        standing = await self._store.read(lambda tx: tx.members.standing(community, member, now))
        return standing.strikes_at(now)

    async def open_reviews(
        self, actor: Actor, communities: Sequence[str], limit: int
    ) -> tuple[list[Case], int]:
        """The gravest cases that wait for a moderator, and how many there are."""
        for community in communities:
            await actor.require_moderator(community)
        return await self._store.read(lambda tx: tx.cases.in_review(communities, limit))

    async def open_appeals(
        self, actor: Actor, communities: Sequence[str], limit: int
    ) -> tuple[list[Case], int]:
        """The appeals that have waited longest, and how many there are."""
        for community in communities:
            await actor.require_moderator(community)
        return await self._store.read(lambda tx: tx.cases.appealed(communities, limit))

    async def rule_tally(
        self, actor: Actor, community: str, within: timedelta
    ) -> list[tuple[str, int, int]]:
        """Each rule, with the cases that it opened and those overturned."""
        await actor.require_moderator(community)
        since = self._clock.now() - within
        return await self._store.read(lambda tx: tx.cases.tally(community, since))

    async def own_cases(self, actor: Actor, community: str | None) -> list[Case]:
        """The cases that the actor was told of: in one community, or on their whole platform."""
        actor.require_person()
        within = community or f"{actor.platform}:"
        cases = await self._store.read(lambda tx: tx.cases.of_member(within, actor.member.id))
        return [case for case in cases if case.touched_member]


def require_as_shown(case: Case, shown: Shown | None) -> None:
    if shown and shown.get(case.id) != case.revision:
        raise Denied("deny.changed", case=case.id)
