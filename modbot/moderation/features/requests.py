"""The cases that plugins ask for, by a sanction or by a verdict."""

from dataclasses import replace
from datetime import timedelta

from modbot.errors import OverLimit
from modbot.judging.judgement import Judgement
from modbot.judging.plugin_results import checked_detection
from modbot.moderation.cases.accounts import AccountRecording
from modbot.moderation.cases.automatic import record_message
from modbot.moderation.cases.case_input import CaseInput, CaseInputFactory
from modbot.moderation.cases.manual import content_by_hand
from modbot.moderation.cases.orders import queue_orders
from modbot.moderation.cases.recorder import CaseRecorder
from modbot.moderation.gate.arrivals import Arrivals
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.platforms import Platforms
from modbot.plugins.optional_methods import has_moderators
from modbot.store.cases import subject_of
from modbot.store.store import Transaction
from modbot.values.cases import Case
from modbot.values.chat import Message
from modbot.values.commands import Powers
from modbot.values.decisions import Finding, Order
from modbot.values.events import Joined
from modbot.values.job_kinds import WARN
from modbot.values.verdicts import Verdict

MOST_IN_A_MINUTE = 5
"""Of one plugin's cases about one member. One that answers each case with another would not end."""


class CaseRequests:
    """The maker of plugins' cases. Nobody who is exempt gets one."""

    def __init__(
        self,
        platforms: Platforms,
        communities: CommunityDirectory,
        inputs: CaseInputFactory,
        recorder: CaseRecorder,
        arrivals: Arrivals,
    ) -> None:
        self._platforms = platforms
        self._communities = communities
        self._inputs = inputs
        self._recorder = recorder
        self._arrivals = arrivals

    async def sanction(self, plugin: str, about: Message, order: Order, reason: str) -> Case | None:
        """Asking again for the same action on the same message gives the same case."""
        verdict = Verdict.block("Plugin", sub_label=order.name, reason=reason)
        strikes = int(order.kind is WARN)
        finding = Finding(_from(plugin, verdict), plugin, (order,), strikes, say=reason)
        subject = f"{subject_of(about)}/{plugin}/{order.name}"
        known: Case | None = None

        async def record(tx: Transaction, given: CaseInput) -> Case | None:
            nonlocal known
            if known := await tx.cases.about(subject):
                return None
            await _check_rate(tx, given, plugin)
            known = await _add_case(tx, given, finding, subject)
            return known

        if about.author.kind != "webhook" and (given := await self._input(about)):
            await self._recorder.record(given, record)
        return known

    async def report(
        self, plugin: str, about: Message, verdict: Verdict, join: Joined | None
    ) -> None:
        checked = checked_detection(verdict, about.community.id)
        if not isinstance(checked, Verdict):
            raise TypeError("expected a Verdict")

        async def record(tx: Transaction, given: CaseInput) -> Case | None:
            await _check_rate(tx, given, plugin)
            return await record_message(tx, given)

        if (given := await self._input(about)) is None:
            return
        verdict = _from(plugin, checked)
        if join is None:
            await self._recorder.record(replace(given, judgement=Judgement((verdict,))), record)
            return
        scope = self._communities.scope(given.community, about.room.scopes)
        arrival = await self._arrivals.arrival(given.community, scope, about, given.facts, "join")
        recording = AccountRecording(verdict, arrival, is_approved=join.is_approved)
        await self._recorder.record(given, recording)

    async def _input(self, about: Message) -> CaseInput | None:
        communities, author = self._communities, about.author
        community = communities.current(about.community.id)
        exempt = communities.scope(community, about.room.scopes).policy.exempt
        if exempt.covers(author, about.room) or not communities.is_moderated(community):
            return None
        # A plugin may know no more of a member than their id.
        adapter, powers = self._platforms.adapter_of(community), Powers()
        if (exempt.moderators or exempt.roles) and has_moderators(adapter):
            powers = await adapter.powers(community, author.id)
        author = replace(
            author, is_moderator="moderate" in powers.rights, roles=author.roles | powers.roles
        )
        if exempt.covers(author, about.room):
            return None
        return await self._inputs.unjudged(replace(about, author=author))


def _from(plugin: str, verdict: Verdict) -> Verdict:
    return replace(verdict, source=plugin, source_kind="detector")


async def _check_rate(tx: Transaction, given: CaseInput, plugin: str) -> None:
    since = given.now - timedelta(minutes=1)
    latest = await tx.cases.of_member(given.community, given.message.author.id, limit=50)
    if sum(x.source == plugin and x.created_at > since for x in latest) >= MOST_IN_A_MINUTE:
        raise OverLimit(f"It may open {MOST_IN_A_MINUTE} cases a minute about one member.")


async def _add_case(tx: Transaction, given: CaseInput, finding: Finding, subject: str) -> Case:
    content = await content_by_hand(tx, given, finding)
    decision = content.decision
    if given.policy.shadow:
        held = decision.total_strikes - decision.strikes
        decision = replace(decision, strikes=0, total_strikes=held, shadow=True)
        content = replace(content, decision=decision, status="shadow")
    case = await tx.cases.add(given.community, given.message, content, given.now, subject=subject)
    await queue_orders(tx, case, decision.orders, given.now)
    return case
