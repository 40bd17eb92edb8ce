"""A moderator's ways to clean up after a member: a purge, and the one step against a spammer."""

from dataclasses import replace
from datetime import timedelta

from modbot.clock import Clock
from modbot.judging.images.image_judge import ImageJudge
from modbot.moderation.actor import Actor
from modbot.moderation.cases.case_input import CaseInputFactory, case_input_of
from modbot.moderation.cases.reread import reread
from modbot.moderation.cases.spam import record_spam
from modbot.moderation.denied import Denied
from modbot.moderation.log_room.entries import log_decision
from modbot.moderation.lookups import CaseLookups, Shown
from modbot.moderation.reviews import still_open
from modbot.moderation.sanctions import Sanctions
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.moderation.state.recent_messages import RecentMessages
from modbot.plugins.optional_methods import require_sanction
from modbot.store.cases import subject_of
from modbot.store.store import Store, Transaction
from modbot.values.cases import INLINE_BOT_NAME, Case
from modbot.values.chat import Member, Message
from modbot.values.decisions import Order
from modbot.values.job_kinds import BAN, LONGEST_PURGE, PURGE


class Cleanup:
    """What deletes a member's recent messages. A refusal raises `Denied` or `Refused`."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        platforms: Platforms,
        inputs: CaseInputFactory,
        image_judge: ImageJudge,
        recent: RecentMessages,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._platforms = platforms
        self._inputs = inputs
        self._image_judge = image_judge
        self._recent = recent
        self._lookups = CaseLookups(store, clock)
        self._sanctions = Sanctions(store, communities, platforms, inputs)

    async def purge(
        self,
        actor: Actor,
        about: Message,
        length: timedelta | None = None,
        *,
        request_id: str,
        reason: str = "",
    ) -> tuple[Case, int]:
        """Returns the case, and how many messages are to go. `about` gives the member."""
        community, now = self._communities.current(about.community.id), self._clock.now()
        await actor.require_rank_above(community, about.author)
        if length and length > LONGEST_PURGE:
            raise Denied("purge.too_long")
        since = now - (length or LONGEST_PURGE)
        await self._recent.save()
        found = await self._store.read(
            lambda tx: tx.recent_messages.to_purge(community, about.author.id, since, now)
        )
        if not found:
            raise Denied("purge.nothing")
        order = Order(PURGE.name, length)
        case = await self._sanctions.order(
            actor, order, about, request_id=request_id, reason=reason
        )
        return case, len(found)

    async def spam(
        self, actor: Actor, about: Message, *, request_id: str, reason: str = ""
    ) -> Case:
        """Ban the author for good, purge, and flag `about` unless it is a `blank_message`."""
        if not about.id:
            ban, purge = Order(BAN.name), Order(PURGE.name)
            return await self._sanctions.order(
                actor, ban, about, request_id=request_id, reason=reason, also=[purge]
            )
        given = await self._inputs.unjudged(about)
        await self._require_ban(actor, given.community, about.author)
        # Read first: the file goes when its message is deleted.
        if pictures := await self._image_judge.pictures(about):
            given = replace(given, evidence=replace(given.evidence, images=pictures))

        async def change(tx: Transaction) -> Case:
            earlier = await tx.cases.about(subject_of(about))
            is_theirs = earlier is not None and earlier.member == about.author.id
            return await record_spam(
                tx, given, actor.remark(reason), earlier if is_theirs else None
            )

        return await self._store.write(change)

    async def spam_cases(
        self,
        actor: Actor,
        number: int,
        reason: str = "",
        *,
        through: int | None = None,
        shown: Shown | None = None,
    ) -> Case:
        """As `spam`, for open cases chosen as for `Reviews.confirm`. Returns the one that bans."""
        first = await self._lookups.decidable(actor, number)
        if first.subject == INLINE_BOT_NAME:  # The name is not the member's own.
            raise Denied("deny.needs_decision", case=first.id)
        member = Member(id=first.member, kind=first.member_kind)
        await self._require_ban(actor, first.community, member)
        by, now = actor.remark(reason), self._clock.now()

        async def change(tx: Transaction) -> Case:
            cases = await still_open(tx, first, through, shown)
            for each in cases:
                policy = self._communities.scope(each.community, each.scopes).policy
                given, fresh = case_input_of(each, policy, now), await reread(tx, each)
                last = await record_spam(tx, given, by, fresh, bans=each is cases[-1])
                await log_decision(tx, self._communities, each, "confirmed", by, now)
            return last

        return await self._store.write(change)

    async def _require_ban(self, actor: Actor, community: str, member: Member) -> None:
        await actor.require_moderator(community)
        actor.require_rights(community, [Order(BAN.name)])
        await actor.require_rank_above(community, member)
        if member.kind == "webhook":
            raise Denied("deny.webhook")
        await require_sanction(self._platforms.adapter_of(community), "ban", community, member.id)
