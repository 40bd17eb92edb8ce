"""The replay of an export through a policy's detectors and ladder, on the export's own clock."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from modbot.cli.outcome import Outcome, outcome_of
from modbot.cli.scan.member_history import MemberHistory
from modbot.cli.scan.rows import ExportRow
from modbot.cli.scan.times import MINUTE
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.scope import Scope
from modbot.judging.detector_runner import DetectorRunner
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
from modbot.plugins.detector import ONE_PATTERN_LASTS
from modbot.policy.decide import decide
from modbot.policy.risk import facts_about
from modbot.values.chat import Community, Member, Message
from modbot.values.decisions import Decision
from modbot.values.events import Joined
from modbot.values.verdicts import Verdict

_AT_ONCE = 64
_TOO_COARSE_FOR_POSTS = timedelta(hours=1)


class _ExportClock(Clock):
    """A clock that shows the time of the row being replayed."""

    moment: datetime

    def now(self) -> datetime:
        return self.moment


class Replay:
    """One config's run over an export, which acts on nobody and stores nothing.

    Detectors see the export's times. Providers keep the real clock, which request signatures need.
    """

    def __init__(self, config: Config, alert: Callable[[str], None], posts: int) -> None:
        """`posts` are those of whoever wrote a row that has no author."""
        self._config, self._posts = config, posts
        self._clock = _ExportClock()
        self._clock.moment = Clock().now()
        self.judge = Judge(Clock(), alert)
        self.judge.detectors = DetectorRunner(self._clock, alert)
        self._histories: dict[tuple[str, str], MemberHistory] = {}
        self._pattern_began: dict[tuple[str, str], datetime] = {}

    async def decide(self, rows: Sequence[ExportRow]) -> list[Outcome]:
        """Providers are asked about all rows at once, and the ladder is then climbed in order."""
        found = await asyncio.gather(*map(self._judge, rows))
        return [
            self._decide(row, *each) if isinstance(each, tuple) else each
            for row, each in zip(rows, found, strict=True)
        ]

    @property
    def at_once(self) -> int:
        """As many rows as the slowest provider takes in a second, so that none has to give up."""
        specs = [spec for _, layer in self._config.file.layers() for spec in layer.providers]
        return min([_AT_ONCE, *(getattr(spec.settings, "rate_limit", _AT_ONCE) for spec in specs)])

    async def aclose(self) -> None:
        await self.judge.aclose()

    async def _judge(self, row: ExportRow) -> Outcome | tuple[Scope, Message, Judgement]:
        scope = self._config.scope([row.community], row.room.scopes)
        self._clock.moment = at = row.at or self._clock.moment
        if row.author is None:
            return await outcome_of(self.judge, scope, row.text, at, self._posts)
        if scope.policy.exempt.covers(row.author, row.room):
            return Outcome(Decision(verdict=Verdict()))
        key, community = (row.community, row.author.id), Community(id=row.community)
        message = Message(
            id=str(row.position),
            community=community,
            room=row.room,
            author=row.author,
            sent_at=at,
            text=row.text,
            links=row.links,
            attachments=row.attachments,
            contains=row.contains,
            mentions=row.mentions,
            album=row.album,
            forwarded=row.forwarded,
        )
        first_seen = key not in self._histories
        history = self._histories.setdefault(key, MemberHistory())
        if row.joins:
            history.joined_at = row.at
        facts = facts_about(row.author, history.standing_at(at), at, first_seen=first_seen)
        # Where times are rounded or missing, a conversation would look like a flood.
        timed = scope if row.precision < MINUTE else replace(scope, detectors=())
        if row.joins:
            event = Joined(community=community, member=row.author, at=at)
            verdicts, patterns = await self.judge.detectors.run(timed.detectors, event, facts)
            return scope, message, Judgement(tuple(verdicts), (), tuple(patterns))
        return scope, message, await self.judge.judge(timed, message, facts, None)

    def _decide(
        self, row: ExportRow, scope: Scope, message: Message, judgement: Judgement
    ) -> Outcome:
        is_timed = row.precision < _TOO_COARSE_FOR_POSTS
        for pattern in judgement.patterns:
            others = {
                m.author.id: m.author for m in pattern.earlier if m.author.id != message.author.id
            }
            for member in others.values():
                self._decide_for(scope, message, member, Judgement(patterns=(pattern,)), is_timed)
        decision = self._decide_for(scope, message, message.author, judgement, is_timed)
        if decision.rule is None and not row.joins:
            self._histories[row.community, message.author.id].add_post(message, is_timed=is_timed)
        return Outcome(decision, judgement.all_verdicts)

    def _decide_for(
        self, scope: Scope, message: Message, member: Member, judgement: Judgement, is_timed: bool
    ) -> Decision:
        key, now = (message.community.id, member.id), message.sent_at
        history = self._histories[key]
        facts = facts_about(
            member,
            history.standing_at(now),
            now,
            provider_risk=judgement.risk_level,
            message=message,
        )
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
        if decision.rule:
            history.add_case(decision, now, policy.ladder.expire_after, is_timed=is_timed)
        return decision
