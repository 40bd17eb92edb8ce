"""Decides a text on the real policy, while acting on nobody and storing nothing."""

from dataclasses import replace
from datetime import datetime

from modbot.config.scope import Scope
from modbot.feedback.memory import Memory
from modbot.judging.judge import Judge
from modbot.judging.request import facts_of
from modbot.policy.decide import decide
from modbot.values.cases import Standing
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.decisions import Decision


async def try_text(
    judge: Judge, scope: Scope, text: str, now: datetime, feedback: Memory | None = None
) -> Decision:
    """Judge it as the only message of a member without a history."""
    message = Message(
        id="trial",
        community=Community(id="console:trial"),
        room=Room(id="trial"),
        author=Member(id="trial"),
        sent_at=now,
        text=text,
    )
    facts = facts_of(message, Standing(), now)
    judgement = await judge.judge(scope, message, facts, feedback)
    return decide(scope.policy, judgement.verdicts, replace(facts, risk_level=judgement.risk_level))
