"""The dry run: a text decided on the real policy, acting on nobody and storing nothing."""

import itertools
from datetime import datetime

from modbot.config.scope import Scope
from modbot.judging.feedback.text_index import FeedbackIndex
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
from modbot.policy.decide import decide
from modbot.policy.risk import facts_about
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.decisions import Decision
from modbot.values.standing import Standing

_run_numbers = itertools.count()


async def try_text(
    judge: Judge,
    scope: Scope,
    text: str,
    now: datetime,
    feedback: FeedbackIndex | None = None,
    *,
    posts: int = 0,
) -> tuple[Decision, Judgement]:
    """Judge it as the next message of a member who has that many posts, and no other history."""
    # Detectors remember, so each text gets a community to itself.
    message = Message(
        id="trial",
        community=Community(id=f"console:trial-{next(_run_numbers)}"),
        room=Room(id="trial"),
        author=Member(id="trial"),
        sent_at=now,
        text=text,
    )
    judgement = await judge.judge(
        scope, message, facts_about(message.author, Standing(), now, posts=posts), feedback
    )
    facts = facts_about(
        message.author,
        Standing(),
        now,
        provider_risk=judgement.risk_level,
        posts=posts,
        message=message,
    )
    return decide(scope.policy, judgement.all_verdicts, facts), judgement
