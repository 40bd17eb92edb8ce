"""Trying a text on a community's policy, for a moderator."""

from collections.abc import Sequence

from modbot.clock import Clock
from modbot.judging.dry_run import try_text
from modbot.judging.judge import Judge
from modbot.moderation.actor import Actor
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.values.decisions import Decision


class DryRuns:
    """The real policy and feedback, acting on nobody. A refusal raises `Denied`."""

    def __init__(
        self, clock: Clock, communities: CommunityDirectory, feedback: FeedbackCache, judge: Judge
    ) -> None:
        self._clock = clock
        self._communities = communities
        self._feedback = feedback
        self._judge = judge

    async def check(
        self, actor: Actor, community: str, rooms: Sequence[str], text: str
    ) -> Decision:
        await actor.require_moderator(community)
        scope, feedback = self._communities.scope(community, rooms), self._feedback.of(community)
        decision, _ = await try_text(self._judge, scope, text, self._clock.now(), feedback)
        return decision
