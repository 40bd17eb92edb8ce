"""The replay of an export through a policy's detectors and ladder, on the export's own clock."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime

from modbot.cli.scan.rows import ExportRow
from modbot.clock import Clock
from modbot.config.load import Config
from modbot.config.scope import Scope
from modbot.judging.detector_runner import DetectorRunner
from modbot.judging.dry_run import try_text
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
from modbot.plugins.detector import ONE_PATTERN_LASTS
from modbot.policy.decide import decide
from modbot.policy.risk import facts_about
from modbot.values.chat import Community, Member, Message
from modbot.values.decisions import Decision
from modbot.values.events import Joined
from modbot.values.standing import Standing
from modbot.values.verdicts import Verdict

_AT_ONCE = 64


class _ExportClock(Clock):
    """A clock that shows the time of the row being replayed."""

    moment: datetime

    def now(self) -> datetime:
        return self.moment


class Replay:
    """One config's run over an export, which acts on nobody and stores nothing.

    Detectors see the export's times. Providers keep the real clock, which request signatures need.
    """

    def __init__(self, config: Config, alert: Callable[[str], None]) -> None:
        self._config = config
        self._clock = _ExportClock()
        self._started = Clock().now()
        self.judge = Judge(Clock(), alert)
        self.judge.detectors = DetectorRunner(self._clock, alert)
        self._standings: dict[tuple[str, str], Standing] = {}
        self._pattern_began: dict[tuple[str, str], datetime] = {}

    async def decide(self, rows: Sequence[ExportRow]) -> list[Decision]:
        """Providers are asked about all rows at once, and the ladder is then climbed in order."""
        found = await asyncio.gather(*map(self._judge, rows))
        return [self._decide(*each) if isinstance(each, tuple) else each for each in found]

    @property
    def at_once(self) -> int:
        """As many rows as the slowest provider takes in a second, so that none has to give up."""
        specs = [spec for _, layer in self._config.file.layers() for spec in layer.providers]
        return min([_AT_ONCE, *(getattr(spec.settings, "rate_limit", _AT_ONCE) for spec in specs)])

    async def aclose(self) -> None:
        await self.judge.aclose()

    async def _judge(self, row: ExportRow) -> Decision | tuple[Scope, Message, Judgement]:
        scope = self._config.scope([row.community], row.room.scopes)
        self._clock.moment = at = row.at or self._started
        if row.author is None:
            return await try_text(self.judge, scope, row.text, at)
        if scope.policy.exempt.covers(row.author, row.room):
            return Decision(verdict=Verdict())
        key, community = (row.community, row.author.id), Community(id=row.community)
        message = Message(
            id=str(row.position),
            community=community,
            room=row.room,
            author=row.author,
            sent_at=at,
            text=row.text,
            links=row.links,
            mentions=row.mentions,
        )
        first_seen = key not in self._standings
        standing = self._standings.setdefault(key, Standing())
        if row.joins:
            standing = self._standings[key] = replace(standing, joined_at=at)
        facts = facts_about(row.author, standing, at, first_seen=first_seen)
        if row.joins:
            event = Joined(community=community, member=row.author, at=at)
            verdicts, patterns = await self.judge.detectors.run(scope.detectors, event, facts)
            return scope, message, Judgement(tuple(verdicts), (), tuple(patterns))
        # Without times, every file would be a flood.
        timed = scope if row.at else replace(scope, detectors=())
        return scope, message, await self.judge.judge(timed, message, facts, None)

    def _decide(self, scope: Scope, message: Message, judgement: Judgement) -> Decision:
        for pattern in judgement.patterns:
            others = {
                m.author.id: m.author for m in pattern.earlier if m.author.id != message.author.id
            }
            for member in others.values():
                self._decide_for(scope, message, member, Judgement(patterns=(pattern,)))
        return self._decide_for(scope, message, message.author, judgement)

    def _decide_for(
        self, scope: Scope, message: Message, member: Member, judgement: Judgement
    ) -> Decision:
        key, now = (message.community.id, member.id), message.sent_at
        standing = self._standings.get(key, Standing())
        # An export may go back in time, as from one room's end to the next one's start.
        latest = now + scope.policy.ladder.expire_after
        so_far = replace(standing, strikes=tuple(s for s in standing.strikes if s[2] <= latest))
        facts = facts_about(member, so_far, now, provider_risk=judgement.risk_level)
        # Shadow mode is for the live bot. Here the question is what the policy would do.
        policy = replace(scope.policy, shadow=False) if scope.policy.shadow else scope.policy
        began = self._pattern_began.get(key)
        if judgement.patterns and began and abs(now - began) < ONE_PATTERN_LASTS:
            alone = decide(policy, judgement.verdicts, facts)
            if not alone.strikes:  # The pattern has earned its strike, and only deletes now.
                decision = decide(policy, judgement.all_verdicts, facts)
                deletion = tuple(order for order in decision.orders if order.name == "delete")
                return replace(decision, orders=deletion, strikes=0, total_strikes=facts.strikes)
            decision = alone
        else:
            decision = decide(policy, judgement.all_verdicts, facts)
            if judgement.patterns:
                self._pattern_began[key] = now
        if decision.strikes:
            live = (each for each in standing.strikes if each[2] > now)
            strike = (0, decision.strikes, now + policy.ladder.expire_after)
            self._standings[key] = replace(standing, strikes=(*live, strike))
        return decision
