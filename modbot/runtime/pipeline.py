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
from modbot.values.cases import Evidence
from modbot.values.chat import Message, platform_of
from modbot.values.events import Joined, Moved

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

    async def note(self, event: Joined | Moved) -> None:
        services = self._services
        if isinstance(event, Moved):
            await services.communities.move(event.old, event.new)
            services.standings.forget_all()
        else:
            community, member = services.communities.current(event.community.id), event.member.id
            await services.store.write(lambda r: r.members.joined(community, member, event.at))
            services.standings.forget(community, member)

    async def _moderate(self, message: Message) -> None:
        services, author = self._services, message.author
        scope = services.communities.scope(message.community.id, message.room.scopes)
        if scope.policy.exempt.covers(author, message.room):
            return
        community = services.communities.current(message.community.id)
        standing = await services.standings.of(community, author.id)
        facts = facts_of(message, standing, services.clock.now())
        judgement = await self._judge.judge(scope, message, facts)
        if judgement.risk_level:
            facts = replace(facts, risk_level=judgement.risk_level)
        # A clean part of an album is noted too: its neighbour's caption may take it along.
        if decide(scope.policy, judgement.verdicts, facts).rule is None and not message.album:
            return

        evidence = _evidence(message, await self._judge.public_name(scope, author.name))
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


def _evidence(message: Message, public_name: str) -> Evidence:
    return Evidence(
        text="\n".join(filter(None, [message.content, message.preview])),
        member_name=message.author.name,
        public_name=public_name,
        community_name=message.community.name,
        room_name=message.room.name,
        url=message.url,
    )
