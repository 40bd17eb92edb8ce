"""What people can do at the gate: answer their challenge, pin a risk, or close it."""

from typing import Literal

from modbot.clock import Clock
from modbot.moderation.actor import Actor
from modbot.moderation.denied import Denied
from modbot.moderation.gate.link_tokens import link_to
from modbot.moderation.gate.question import is_right
from modbot.moderation.gate.risk_overrides import let_in, pin_risk
from modbot.moderation.gate.transitions import count_try
from modbot.moderation.log_room.entries import log_entry
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.member_cache import MemberCache
from modbot.store.challenges import Challenge
from modbot.store.store import Store, Transaction
from modbot.values.chat import Member
from modbot.values.decisions import Order
from modbot.values.job_kinds import MUTE
from modbot.values.log_entry import LogEntry
from modbot.values.sanctions import FOREVER
from modbot.values.standing import Standing


class GateControls:
    """The gate, as held members and moderators see it. A refusal raises `Denied`."""

    def __init__(
        self, store: Store, clock: Clock, communities: CommunityDirectory, members: MemberCache
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._members = members
        # As at the start, since a reload does not start or move the page.
        page = communities.config.file.verification
        self._page_url = page.url if page else None

    async def own_challenge(
        self, actor: Actor, community: str | None, case: int | None
    ) -> Challenge:
        """The one that the actor has not passed, narrowed by community and case if given."""
        member = actor.member.id
        theirs = await self._store.read(lambda tx: tx.challenges.unpassed(actor.platform, member))
        fitting = [
            each
            for each in theirs
            if case in (None, each.case_id) and community in (None, each.community)
        ]
        if not fitting:
            raise Denied("gate.not_held")
        return min(fitting, key=lambda challenge: challenge.state != "open")

    async def answer(
        self, actor: Actor, community: str | None, case: int | None, answer: str
    ) -> Challenge:
        """Count an answer given in chat, unless members must use the page."""
        challenge = await self.own_challenge(actor, community, case)
        tries = self._communities.scope(challenge.community).challenge.tries

        async def change(tx: Transaction) -> Challenge:
            fresh = await tx.challenges.of_case(challenge.case_id)
            if fresh is None or fresh.state != "open":
                return fresh or challenge
            solved = is_right(fresh, answer)
            return await count_try(tx, fresh, tries, self._clock.now(), solved=solved)

        return challenge if self._page_url else await self._store.write(change)

    def page_link(self, challenge: Challenge) -> str | None:
        """For a challenge from `own_challenge`. None where the question is asked in chat."""
        key = self._store.vault.hash_key
        return self._page_url and link_to(self._page_url, key, challenge, self._clock.now())

    async def standing(self, actor: Actor, community: str, member: Member) -> Standing:
        await actor.require_moderator(community)
        return await self._members.standing(community, member.id)

    async def pin(
        self,
        actor: Actor,
        community: str,
        member: Member,
        level: Literal[0, 4] | None,
        reason: str = "",
    ) -> None:
        """Fix a member's risk, or with None withdraw that. At 0, a held member is let in."""
        await actor.require_rank_above(community, member)
        now = self._clock.now()

        async def change(tx: Transaction) -> None:
            await pin_risk(tx, community, member.id, level, now)
            if level == 0:
                await let_in(tx, community, member.id, actor.remark(reason), now)

        await self._store.write(change)

    async def set_lockdown(self, actor: Actor, community: str, *, on: bool) -> None:
        """Close the gate to every newcomer until further notice, or open it again."""
        await actor.require_moderator(community)
        actor.require_rights(community, [Order(MUTE.name)])
        communities, now = self._communities, self._clock.now()
        changes = communities.is_locked(community, FOREVER if on else now) != on
        await communities.lock(community, FOREVER if on else None)
        if changes:
            entry = LogEntry(what="lockdown" if on else "lockdown_off", at=now, by=actor.remark())
            await self._store.write(lambda tx: log_entry(tx, communities, community, entry))
