"""Decides texts on the real policy, while acting on nobody and storing nothing."""

from collections.abc import Callable
from dataclasses import replace

from modbot.clock import Clock
from modbot.config.scope import Scope
from modbot.judging.judge import Judge
from modbot.judging.request import facts_of
from modbot.policy.decide import decide
from modbot.values.cases import Standing
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.decisions import Decision


class Trial:
    """Each text is judged as the first message of a member without a history."""

    def __init__(self, scope: Scope, clock: Clock, alert: Callable[[str], None]) -> None:
        self._scope = scope
        self._clock = clock
        self._judge = Judge(clock, alert)
        self._count = 0

    async def decide(self, text: str) -> Decision:
        self._count += 1
        now = self._clock.now()
        message = Message(
            id=str(self._count),
            community=Community(id="console:trial"),
            room=Room(id="trial"),
            author=Member(id=f"trial-{self._count}"),
            sent_at=now,
            text=text,
        )
        facts = facts_of(message, Standing(), now)
        judgement = await self._judge.judge(self._scope, message, facts)
        facts = replace(facts, risk_level=judgement.risk_level)
        return decide(self._scope.policy, judgement.verdicts, facts)

    async def aclose(self) -> None:
        await self._judge.close()
