"""The pipeline's step for names: it takes one from its verdicts to a stored outcome."""

from dataclasses import replace

from cachetools import LRUCache

from modbot.clock import Clock
from modbot.config.scope import Scope
from modbot.judging.judgement import Judgement
from modbot.judging.names import NameJudge
from modbot.moderation.cases.case_input import CaseInput, CaseInputFactory
from modbot.moderation.cases.names import NameRecording, record_inline_bot
from modbot.moderation.cases.recorder import CaseRecorder
from modbot.moderation.gate.arrivals import Arrivals
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.outages import until_available
from modbot.policy.decide import decide
from modbot.store.challenges import Occasion
from modbot.values.blank_message import blank_message
from modbot.values.chat import Message
from modbot.values.job_kinds import DELETE
from modbot.values.standing import Facts


class NameScreening:
    """The maker of cases about names. A name that no rule minds costs no query."""

    def __init__(
        self,
        *,
        clock: Clock,
        communities: CommunityDirectory,
        arrivals: Arrivals,
        judge: NameJudge,
        inputs: CaseInputFactory,
        recorder: CaseRecorder,
        alerts: Alerts,
    ) -> None:
        self._clock = clock
        self._communities = communities
        self._arrivals = arrivals
        self._judge = judge
        self._inputs = inputs
        self._recorder = recorder
        self._alerts = alerts
        self._reported_bots: LRUCache[tuple[str, str], Scope] = LRUCache(500)

    async def check_member(
        self,
        community: str,
        seen: Message,
        facts: Facts,
        occasion: Occasion = "name",
        *,
        bio: str = "",
        is_approved: bool = False,
        again: bool = False,
    ) -> bool:
        """Judge the name of `seen`'s author. True if that has held them or turned them away.

        `again` says that they have neither just come, nor just taken the name.
        """
        # A name shows in every room, so no one room's settings decide it.
        scope, member = self._communities.scope(community), seen.author
        found = {member.name: await self._judge.on_name(scope, member.name)}
        if bio:
            found.setdefault(bio, await self._judge.on_bio(scope, bio))
        texts = {
            text: verdicts
            for text, verdicts in found.items()
            if verdicts and decide(scope.policy, verdicts, facts).rule
        }
        if not texts:
            return False
        room = replace(seen.room, scopes=())
        moment = blank_message(seen.community, room, member, seen.sent_at)
        arrival = await self._arrivals.arrival(community, scope, moment, facts, occasion)
        asked_at = seen.sent_at if occasion == "request" else None
        given = CaseInput(
            community=community,
            message=moment,
            policy=scope.policy,
            judgement=Judgement(),
            evidence=replace(arrival.evidence, asked_to_join_at=asked_at),
            facts=facts,
            now=arrival.now,
        )
        recording = NameRecording(texts, arrival, is_repeat=again, is_approved=is_approved)
        # Tried again here: by the event's own next try, the name would no longer be new.
        await until_available(
            lambda: self._recorder.record(given, recording), self._clock, self._alerts
        )
        return recording.replaces_gate

    async def check_inline_bot(
        self, community: str, scope: Scope, message: Message, facts: Facts
    ) -> bool:
        """Judge the name of the bot that wrote a message. True if a rule would delete that."""
        name = message.inline_bot
        verdicts = await self._judge.on_name(scope, name)
        if not verdicts or (decision := decide(scope.policy, verdicts, facts)).rule is None:
            return False
        deletes = any(order.kind is DELETE for order in decision.orders)
        if deletes or self._reported_bots.get((community, name)) is not scope:
            given = await self._inputs.judged(scope, message, facts, Judgement(verdicts))
            evidence = replace(given.evidence, text=name, preview="")
            await self._recorder.record(replace(given, evidence=evidence), record_inline_bot)
            self._reported_bots[community, name] = scope
        return deletes
