"""The way of one event: from an adapter to a stored outcome."""

from collections.abc import Callable, Sequence

from modbot.config.scope import Scope
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
from modbot.lru import Recent
from modbot.moderation.cases.recorder import CaseInput, CaseRecorder
from modbot.moderation.gate.arrivals import Arrivals, has_just_returned
from modbot.moderation.state.services import Services
from modbot.plugins.detector import Pattern
from modbot.policy.decide import decide
from modbot.policy.risk import RISKY, facts_about
from modbot.runtime.recording import record
from modbot.store.challenges import Occasion
from modbot.values.cards import Verbatim
from modbot.values.chat import Community, Member, Message, Room, platform_of
from modbot.values.events import Entered, Joined, Moved, Reacted, Requested
from modbot.values.standing import Facts


class Pipeline:
    """When a method returns, all that the event calls for is in the store."""

    def __init__(
        self,
        services: Services,
        judge: Judge,
        recorder: CaseRecorder,
        wake_enforcer: Callable[[], None],
    ) -> None:
        self._services = services
        self._judge = judge
        self._recorder = recorder
        self._wake_enforcer = wake_enforcer
        self._arrivals = Arrivals(services, judge)
        self._judged: Recent[int, int] = Recent(10_000)

    async def moderate(self, message: Message) -> None:
        # Platforms report an edit for a pin or a reaction too, and may deliver anything twice.
        which = hash((message.community.id, message.id))
        version = hash((message.text, message.links, message.preview))
        if self._judged.get(which) != version:
            self._count_unread(message)
            await self._moderate(message)
            self._judged.put(which, version)
            self._services.metrics.messages.inc()

    async def note(self, event: Joined | Requested | Reacted | Moved | Entered) -> None:
        services = self._services
        match event:
            case Moved():
                await services.standings.save()
                await services.communities.move(event.old, event.new)
                services.standings.forget_all()
                await services.lessons.refresh()
            case Entered():
                await self.meet(event.community)
            case _:
                await self._observe(event)

    async def meet(self, community: Community) -> None:
        """Tell the operator of a community that the bot has not been in before."""
        communities = self._services.communities
        if await communities.meet(community):
            key = "operator.joined" if communities.is_allowed(community.id) else "operator.unlisted"
            words = communities.config.scope().words
            name = Verbatim(community.name or community.id)
            self._services.alerts.announce(
                words.line(key, id=community.id, name=name), f"Joined {community.id}."
            )

    async def _moderate(self, message: Message) -> None:
        services, author = self._services, message.author
        community = services.communities.current(message.community.id)
        if community not in services.communities.known:
            await self.meet(message.community)
        if (scope := self._scope_for(community, author, message.room)) is None:
            return
        standing, first_seen = await self._arrivals.see(community, scope, author)
        standing = self._arrivals.note_haste(community, message, standing)
        now = services.clock.now()
        facts = facts_about(author, standing, now, edited=message.edited, first_seen=first_seen)
        if standing.withheld and not (scope.policy.shadow or message.edited):
            await self._arrivals.withhold(community, message)
            self._wake_enforcer()
        elif facts.risk_level >= RISKY and has_just_returned(standing):
            await self._arrivals.gate(community, scope, message, facts, "return")
            self._wake_enforcer()
        judgement = await self._judge.judge(scope, message, facts, services.lessons.of(community))
        if risk := judgement.risk_level:
            facts = facts_about(author, standing, now, provider_risk=risk, edited=message.edited)
        if judgement.objects or judgement.patterns or message.album or scope.policy.minds_passes:
            await self._conclude(scope, message, facts, judgement)

    async def _observe(self, event: Joined | Requested | Reacted) -> None:
        community = self._services.communities.current(event.community.id)
        if community not in self._services.communities.known:
            await self.meet(event.community)
        room = Room(id="") if isinstance(event, Requested) else event.room
        # A newcomer joins the whole community, even if they are greeted in an exempt room.
        where = room if isinstance(event, Reacted) else Room(id="")
        if (scope := self._scope_for(community, event.member, where)) is None:
            return
        again = isinstance(event, Joined) and not await self._arrivals.record_join(community, event)
        standing, first_seen = await self._arrivals.see(community, scope, event.member)
        now = self._services.clock.now()
        facts = facts_about(event.member, standing, now, first_seen=first_seen)
        # Cases are about messages, so an empty one says who, where and when.
        moment = Message(
            id="",
            community=event.community,
            room=room,
            author=event.member,
            sent_at=event.at,
            text="",
        )
        if not isinstance(event, Reacted):
            occasion: Occasion = "join" if isinstance(event, Joined) else "request"
            await self._arrivals.gate(community, scope, moment, facts, occasion, again=again)
            self._wake_enforcer()
        if not (again or isinstance(event, Requested)):
            verdicts, patterns = await self._judge.detectors.run(scope.detectors, event, facts)
            await self._conclude(
                scope, moment, facts, Judgement(tuple(verdicts), (), tuple(patterns))
            )

    async def _conclude(
        self, scope: Scope, message: Message, facts: Facts, judgement: Judgement
    ) -> None:
        """Store the message's own outcome, then that of each other member in its patterns."""
        await self._enter(scope, message, facts, judgement)
        for member, patterns in _by_other_members(judgement.patterns, message.author).items():
            await self._implicate(member, patterns)

    async def _implicate(self, member: str, patterns: Sequence[Pattern]) -> None:
        latest = patterns[0].earlier[-1]
        community = self._services.communities.current(latest.community.id)
        if scope := self._scope_for(community, latest.author, latest.room):
            standing = await self._services.standings.of(community, member)
            facts = facts_about(latest.author, standing, self._services.clock.now())
            await self._enter(scope, latest, facts, Judgement((), (), tuple(patterns)))

    async def _enter(
        self, scope: Scope, message: Message, facts: Facts, judgement: Judgement
    ) -> None:
        services = self._services
        # A clean part of an album is noted too: its neighbour's caption may take it along.
        if decide(scope.policy, judgement.all_verdicts, facts).rule is None and not message.album:
            return
        community = services.communities.current(message.community.id)
        case_input = CaseInput(
            community=community,
            message=message,
            policy=scope.policy,
            judgement=judgement,
            evidence=await self._judge.evidence(scope, message),
            facts=facts,
            now=services.clock.now(),
        )
        await record(services, case_input, self._recorder.enter)
        self._wake_enforcer()

    def _scope_for(self, community: str, member: Member, room: Room) -> Scope | None:
        """None where the member is not to be judged."""
        communities = self._services.communities
        scope = communities.scope(community, room.scopes)
        exempt = scope.policy.exempt.covers(member, room)
        return None if exempt or not communities.is_moderated(community) else scope

    def _count_unread(self, message: Message) -> None:
        platform = platform_of(message.community.id)
        for kind in message.unread:
            self._services.metrics.unread.labels(platform, kind).inc()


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
