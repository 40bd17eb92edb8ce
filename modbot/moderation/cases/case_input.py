"""All that is needed to decide a message and write its case."""

from dataclasses import dataclass, replace
from datetime import datetime

from modbot.clock import Clock
from modbot.config.scope import Scope
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.member_cache import MemberCache
from modbot.policy.past_cases import facts_of, message_of
from modbot.policy.risk import facts_about
from modbot.policy.rules import Policy
from modbot.store.cases import CaseContent
from modbot.store.store import Transaction
from modbot.values.cases import Case, CaseStatus, Evidence
from modbot.values.chat import Member, Message
from modbot.values.decisions import Decision
from modbot.values.standing import Facts, Standing

MOST_TEXTS_KEPT = 20
"""Of the other messages in a pattern, which an accepted appeal gives back."""


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseInput:
    """A message with its verdicts, its author's facts, and the policy of its room."""

    community: str
    message: Message
    policy: Policy
    judgement: Judgement
    evidence: Evidence
    facts: Facts
    now: datetime

    @property
    def pattern_messages(self) -> list[Message]:
        """The member's other messages in this one's patterns."""
        earlier = (each for pattern in self.judgement.patterns for each in pattern.earlier)
        own = {each.id: each for each in earlier if each.author.id == self.message.author.id}
        return [each for each in own.values() if each.id != self.message.id]

    async def standing(self, tx: Transaction, without: Case | None = None) -> Standing:
        """The author's standing inside the transaction, leaving out one case's strikes."""
        member, number = self.message.author.id, without.id if without else 0
        return await tx.members.standing(self.community, member, self.now, without_case=number)

    def facts_with(self, standing: Standing) -> Facts:
        """The facts, with the member's cases as they stand inside the transaction."""
        return replace(
            self.facts,
            strikes=standing.strikes_at(self.now),
            waiting=standing.waiting,
            recent=standing.recent_at(self.now),
        )

    def content(self, decision: Decision, standing: Standing, status: CaseStatus) -> CaseContent:
        """What the case is to say, once decided."""
        texts = (message.content for message in self.pattern_messages)
        others = dict.fromkeys(text for text in texts if text not in ("", self.evidence.text))
        earlier = self.evidence.earlier or tuple(others)[-MOST_TEXTS_KEPT:]
        return CaseContent(
            decision=decision,
            status=status,
            evidence=replace(
                self.evidence, findings=decision.findings, earlier=earlier, posts=self.facts.posts
            ),
            policy=self.policy.version,
            pattern=bool(self.judgement.patterns),
            counted=tuple(number for number, _, _ in standing.strikes),
            strikes_expire_at=self.now + self.policy.ladder.expire_after,
        )


class CaseInputFactory:
    """The maker of a message's `CaseInput`."""

    def __init__(
        self, clock: Clock, communities: CommunityDirectory, members: MemberCache, judge: Judge
    ) -> None:
        self._clock = clock
        self._communities = communities
        self._members = members
        self._judge = judge

    async def judged(
        self, scope: Scope, message: Message, facts: Facts, judgement: Judgement
    ) -> CaseInput:
        return CaseInput(
            community=self._communities.current(message.community.id),
            message=message,
            policy=scope.policy,
            judgement=judgement,
            evidence=await self._judge.evidence(scope, message),
            facts=facts,
            now=self._clock.now(),
        )

    async def unjudged(self, message: Message) -> CaseInput:
        """For a message that a person points at, and that has no verdicts."""
        community = self._communities.current(message.community.id)
        standing = await self._members.standing(community, message.author.id)
        facts = facts_about(message.author, standing, self._clock.now(), message=message)
        scope = self._communities.scope(community, message.room.scopes)
        return await self.judged(scope, message, facts, Judgement())


def case_input_of(case: Case, policy: Policy, now: datetime) -> CaseInput:
    """A stored case's message and verdicts, as far as they are still known."""
    member = Member(id=case.member, kind=case.member_kind)
    evidence = case.evidence or Evidence(text="", member=member)
    message = message_of(case, evidence)
    verdicts = [each.verdict for each in evidence.findings if each.rule and each.verdict.objects]
    return CaseInput(
        community=case.community,
        message=message,
        policy=policy,
        judgement=Judgement(tuple(verdicts)),
        evidence=evidence,
        facts=facts_of(message, evidence, Standing(), now),
        now=now,
    )
