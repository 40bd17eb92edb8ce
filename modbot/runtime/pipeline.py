"""The way of one event: from an adapter to a stored outcome."""

import logging
from collections.abc import Callable
from dataclasses import replace

from modbot.enforcement.docket import Charge, Docket
from modbot.judging.judge import Judge
from modbot.judging.request import facts_of
from modbot.policy.decide import decide
from modbot.state.recent import Recent
from modbot.state.services import Services
from modbot.values.cards import Verbatim
from modbot.values.chat import Community, Message, platform_of
from modbot.values.events import Entered, Joined, Moved

log = logging.getLogger(__name__)


class Pipeline:
    """When a method returns, all that the event calls for is in the store."""

    def __init__(
        self, services: Services, judge: Judge, docket: Docket, wake_enforcer: Callable[[], None]
    ) -> None:
        self._services = services
        self._judge = judge
        self._docket = docket
        self._wake_enforcer = wake_enforcer
        self._judged: Recent[int, int] = Recent(50_000)

    async def moderate(self, message: Message) -> None:
        # Platforms report an edit for a pin or a reaction too, and may deliver anything twice.
        which = hash((message.community.id, message.id))
        version = hash((message.text, message.links, message.preview))
        if self._judged.get(which) != version:
            self._count_unread(message)
            await self._moderate(message)
            self._judged.put(which, version)

    async def note(self, event: Joined | Moved | Entered) -> None:
        services = self._services
        match event:
            case Moved():
                await services.communities.move(event.old, event.new)
                services.standings.forget_all()
                await services.lessons.refresh()
            case Entered():
                await self.meet(event.community)
            case Joined() if services.communities.is_moderated(event.community.id):
                community = services.communities.current(event.community.id)
                member = event.member.id
                await services.store.write(lambda r: r.members.joined(community, member, event.at))
                services.standings.forget(community, member)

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
        scope = services.communities.scope(community, message.room.scopes)
        exempt = scope.policy.exempt.covers(author, message.room)
        if exempt or not services.communities.is_moderated(community):
            return
        standing = await services.standings.of(community, author.id)
        facts = facts_of(message, standing, services.clock.now())
        judgement = await self._judge.judge(scope, message, facts, services.lessons.of(community))
        if judgement.risk_level:
            facts = replace(facts, risk_level=judgement.risk_level)
        # A clean part of an album is noted too: its neighbour's caption may take it along.
        if decide(scope.policy, judgement.verdicts, facts).rule is None and not message.album:
            return

        if author.is_moderator is None and scope.policy.exempt.moderators:
            # While the platform cannot say, this raises, and the message is kept for another try.
            powers = await services.adapter(community).powers(community, author.id)
            if "moderate" in powers.rights:
                return
        evidence = await self._judge.evidence(scope, message)
        charge = Charge(
            community=services.communities.current(community),
            message=message,
            policy=scope.policy,
            judgement=judgement,
            evidence=evidence,
            now=services.clock.now(),
        )
        case = await services.store.write(lambda records: self._docket.enter(records, charge))
        services.standings.forget(charge.community, author.id)
        self._wake_enforcer()
        if case:
            where = f"member {case.member} in {case.community}"
            log.info("Case %d (%s): rule %s, %s", case.id, case.status, case.rule, where)

    def _count_unread(self, message: Message) -> None:
        platform = platform_of(message.community.id)
        for kind in message.unread:
            self._services.metrics.unread.labels(platform, kind).inc()
