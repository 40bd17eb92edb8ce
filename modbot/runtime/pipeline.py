"""Takes one event from the gate, through judging, to a stored outcome."""

import asyncio
from collections.abc import Sequence
from itertools import starmap

from cachebox import LRUCache

from modbot.clock import Clock
from modbot.config.scope import Scope
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
from modbot.moderation.cases.case_input import CaseInputFactory
from modbot.moderation.cases.platform_acts import PlatformActs
from modbot.moderation.cases.recorder import CaseRecorder
from modbot.moderation.features.events import FeatureEvents
from modbot.moderation.gate.arrivals import Arrivals
from modbot.moderation.setup_reminder import SetupReminder
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.moderation.state.member_cache import MemberCache
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.recent_messages import RecentMessages
from modbot.moderation.tidying import Tidying
from modbot.plugins.detector import Pattern
from modbot.policy.decide import decide
from modbot.policy.posts import posts_of
from modbot.policy.risk import facts_about
from modbot.runtime.name_screening import NameScreening
from modbot.store.challenges import Occasion
from modbot.store.recent_messages import RecentMessage
from modbot.values.blank_message import blank_message
from modbot.values.cards import Verbatim
from modbot.values.chat import Community, Member, Message, Room, platform_of
from modbot.values.events import (
    Entered,
    Joined,
    Left,
    MembershipNotice,
    Moderated,
    Moved,
    Reacted,
    Renamed,
    Requested,
)
from modbot.values.standing import Facts


class Pipeline:
    """The steps for each event. When a method returns, the event's outcome is stored."""

    def __init__(
        self,
        *,
        clock: Clock,
        communities: CommunityDirectory,
        members: MemberCache,
        recent: RecentMessages,
        tidying: Tidying,
        feedback: FeedbackCache,
        arrivals: Arrivals,
        events: FeatureEvents,
        platform_acts: PlatformActs,
        reminder: SetupReminder,
        names: NameScreening,
        judge: Judge,
        inputs: CaseInputFactory,
        recorder: CaseRecorder,
        alerts: Alerts,
        metrics: Metrics,
    ) -> None:
        self._clock = clock
        self._communities = communities
        self._members = members
        self._recent = recent
        self._tidying = tidying
        self._feedback = feedback
        self._arrivals = arrivals
        self._events = events
        self._platform_acts = platform_acts
        self._reminder = reminder
        self._names = names
        self._judge = judge
        self._inputs = inputs
        self._recorder = recorder
        self._alerts = alerts
        self._metrics = metrics
        # For each recent message: a hash of its content, and its author's posts when it first came.
        self._judged: LRUCache[int, tuple[int, int | None]] = LRUCache(10_000)

    async def moderate(self, message: Message) -> None:
        # Platforms report an edit for a pin or a reaction too, and may deliver anything twice.
        which = hash((message.community.id, message.id))
        files = (file.key for file in message.attachments)
        version = hash((message.text, message.links, message.preview, message.contains, *files))
        judged, posts = self._judged.get(which, (None, None))
        if judged is None:
            if self._communities.config.features:
                await self._events.recall(message)
            where = message.community.id, message.author.id, message.room.id
            self._recent.note(RecentMessage(*where, message.id, message.sent_at))
        if judged != version:
            self._count_unread(message)
            self._judged[which] = version, await self._moderate(message, posts)
            self._metrics.messages.inc()

    async def note(
        self,
        event: Joined
        | Left
        | Requested
        | Renamed
        | Reacted
        | Moderated
        | MembershipNotice
        | Moved
        | Entered,
    ) -> None:
        match event:
            case Moved():
                await self._members.save_activity()
                await self._communities.move(event.old, event.new)
            case Moderated():
                await self.meet(event.community)
                await self._platform_acts.record(event)
            case MembershipNotice():
                await self._tidying.membership_notice(event)
            case Left():
                self._events.left(self._communities.current(event.community.id), event)
            case Entered():
                await self.meet(event.community)
                await self._reminder.post(event)
            case Renamed():
                await self._rename(event)
            case _:
                await self._observe(event)

    async def meet(self, community: Community) -> None:
        """Tell the operator of a community that the bot has not been in before."""
        communities = self._communities
        if await communities.meet(community):
            self._reminder.note_new(community.id)
            key = "operator.joined" if communities.is_allowed(community.id) else "operator.unlisted"
            words = communities.config.scope().words
            name = Verbatim(community.name or community.id)
            self._alerts.announce(
                words.line(key, id=community.id, name=name), f"Joined {community.id}."
            )

    async def _moderate(self, message: Message, posts: int | None) -> int | None:
        """Judge it by its author's `posts`, if known from an earlier version. Returns those."""
        author = message.author
        community = self._communities.current(message.community.id)
        if community not in self._communities.known:
            await self.meet(message.community)
        if (scope := self._scope_for(community, author, message.room)) is None:
            if self._communities.config.features:
                self._events.judged(community, message, passed=True)
            return None
        standing, first_seen, has_new_name, is_renamed = await self._arrivals.see(community, author)
        if message.room.admits_outsiders and (
            arrival := await self._arrivals.first_comment(community, message, standing)
        ):
            await self._observe(arrival)
            standing = await self._members.standing(community, author.id)
        standing = self._arrivals.note_haste(community, message, standing)
        now = self._clock.now()
        if posts is None or standing.is_regular or standing.pin == 0:
            posts = posts_of(standing, before=message.sent_at if message.edited else None)
        facts = facts_about(
            author,
            standing,
            now,
            edited=message.edited,
            first_seen=first_seen,
            posts=posts,
            message=message,
        )
        if has_new_name:  # `standing` is from before any hold, so this message stays.
            await self._names.check_member(community, message, facts, again=not is_renamed)
        await self._arrivals.check_message(community, scope, message, standing, facts)
        judgement = await self._judge.judge(scope, message, facts, self._feedback.of(community))
        if risk := judgement.risk_level:
            facts = facts_about(
                author,
                standing,
                now,
                provider_risk=risk,
                edited=message.edited,
                posts=posts,
                message=message,
            )
        passed = not standing.withheld
        if judgement.objects or judgement.patterns or message.album or scope.policy.has_pass_rules:
            passed &= not await self._conclude(scope, message, facts, judgement)
        if message.inline_bot:
            passed &= not await self._names.check_inline_bot(community, scope, message, facts)
        if scope.features:
            self._events.judged(community, message, passed=passed)
        if passed:
            await self._members.count_post(community, message, standing)
        return posts

    async def _observe(self, event: Joined | Requested | Reacted) -> None:
        community = self._communities.current(event.community.id)
        if community not in self._communities.known:
            await self.meet(event.community)
        room = Room(id="") if isinstance(event, Requested) else event.room
        # A newcomer joins the whole community, even if they are greeted in an exempt room.
        where = room if isinstance(event, Reacted) else Room(id="")
        if (scope := self._scope_for(community, event.member, where)) is None:
            if isinstance(event, Joined):
                self._events.joined(community, event, is_known_new=False)
            return
        is_approved = isinstance(event, Joined) and event.is_approved
        if is_approved:
            await self._arrivals.approve(community, event.member.id)
        again = isinstance(event, Joined) and not await self._arrivals.record_join(community, event)
        standing, first_seen, has_new_name, is_renamed = await self._arrivals.see(
            community, event.member
        )
        now = self._clock.now()
        facts = facts_about(event.member, standing, now, first_seen=first_seen)
        moment = blank_message(event.community, room, event.member, event.at)
        if not isinstance(event, Reacted):
            occasion: Occasion = "join" if isinstance(event, Joined) else "request"
            bio = event.bio if isinstance(event, Requested) else ""
            if not await self._names.check_member(
                community, moment, facts, occasion, bio=bio, is_approved=is_approved, again=again
            ):
                await self._arrivals.check_arrival(
                    community, scope, moment, facts, occasion, again=again
                )
        elif has_new_name:
            await self._names.check_member(community, moment, facts, again=not is_renamed)
        # A popular post draws many first comments at once, and that is no raid.
        is_comment = isinstance(event, Joined) and room.admits_outsiders
        if not (again or is_approved or is_comment or isinstance(event, Requested)):
            verdicts, patterns = await self._judge.detectors.run(scope.detectors, event, facts)
            await self._conclude(
                scope, moment, facts, Judgement(tuple(verdicts), (), tuple(patterns))
            )
        if isinstance(event, Joined) and not again:
            self._events.joined(community, event, is_known_new=True)

    async def _rename(self, event: Renamed) -> None:
        community, nowhere = self._communities.current(event.community.id), Room(id="")
        if self._scope_for(community, event.member, nowhere) is None:
            return
        standing, _, has_new_name, is_renamed = await self._arrivals.note_name(
            community, event.member
        )
        if has_new_name:
            facts = facts_about(event.member, standing, self._clock.now())
            moment = blank_message(event.community, nowhere, event.member, event.at)
            await self._names.check_member(community, moment, facts, again=not is_renamed)

    async def _conclude(
        self, scope: Scope, message: Message, facts: Facts, judgement: Judgement
    ) -> bool:
        """Store its outcome, then that of the others in its patterns. True if a rule minded it."""
        is_minded = await self._record(scope, message, facts, judgement)
        if others := _by_other_members(judgement.patterns, message.author):
            # Side by side, so that a raid's cases share a commit and its deletions one call.
            await asyncio.gather(*starmap(self._record_for_other_member, others.items()))
        return is_minded

    async def _record_for_other_member(self, member: str, patterns: Sequence[Pattern]) -> None:
        latest = patterns[0].earlier[-1]
        community = self._communities.current(latest.community.id)
        if scope := self._scope_for(community, latest.author, latest.room):
            standing = await self._members.standing(community, member)
            facts = facts_about(latest.author, standing, self._clock.now(), message=latest)
            await self._record(scope, latest, facts, Judgement((), (), tuple(patterns)))

    async def _record(
        self, scope: Scope, message: Message, facts: Facts, judgement: Judgement
    ) -> bool:
        is_minded = decide(scope.policy, judgement.all_verdicts, facts).rule is not None
        # A clean part of an album is noted too: its neighbour's caption may take it along.
        if is_minded or message.album:
            await self._recorder.record(await self._inputs.judged(scope, message, facts, judgement))
        return is_minded

    def _scope_for(self, community: str, member: Member, room: Room) -> Scope | None:
        """None where the member is not to be judged."""
        communities = self._communities
        scope = communities.scope(community, room.scopes)
        exempt = scope.policy.exempt.covers(member, room)
        return None if exempt or not communities.is_moderated(community) else scope

    def _count_unread(self, message: Message) -> None:
        platform = platform_of(message.community.id)
        for kind in message.unread:
            self._metrics.unread.labels(platform, kind).inc()


def _by_other_members(patterns: Sequence[Pattern], author: Member) -> dict[str, list[Pattern]]:
    """Each other member's share of each pattern."""
    shares: dict[str, list[Pattern]] = {}
    for pattern in patterns:
        theirs: dict[str, list[Message]] = {}
        for message in pattern.earlier:
            if message.author.id != author.id:
                theirs.setdefault(message.author.id, []).append(message)
        for member, messages in theirs.items():
            shares.setdefault(member, []).append(Pattern(pattern.verdict, tuple(messages)))
    return shares
