"""What a draft of the settings would change, worked out before it is saved."""

import asyncio
import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from modbot.clock import Clock
from modbot.config.scope import Scope
from modbot.config.stored_layer import StoredLayer
from modbot.config.stored_settings import SettingsDocument, changes_between
from modbot.config.typed_rules import LineProblem
from modbot.config.warnings.rule_layers import RuleLayers
from modbot.judging.dry_run import try_text
from modbot.judging.judge import Judge
from modbot.judging.message_rules import rule_verdicts
from modbot.moderation.actor import Actor
from modbot.moderation.denied import Denied
from modbot.moderation.settings.controls import SettingsControls
from modbot.moderation.settings.drafts import Draft, read_draft
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.policy.decide import decide
from modbot.policy.past_cases import (
    PastStandings,
    message_and_facts,
    outcomes_differ,
    without_ladder,
)
from modbot.store.case_lists import CaseSearch
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case, Evidence
from modbot.values.chat import Message
from modbot.values.decisions import Decision
from modbot.values.provider_api import Request
from modbot.values.settings_versions import SettingChange
from modbot.values.verdicts import Verdict

CASES_TRIED = 200
_READ_AT_ONCE = 20
LONGEST_TRIAL = 4096
"""Of a text to try, as of a message."""


@dataclass(frozen=True, slots=True, kw_only=True)
class ChangedCase:
    """A stored case that the draft decides otherwise than the settings in force do."""

    case: Case | None
    """None for somebody who does not moderate."""
    before: Decision
    after: Decision


@dataclass(frozen=True, slots=True, kw_only=True)
class Preview:
    """What is known of a draft. With `errors`, nothing else is."""

    errors: Mapping[str, Sequence[LineProblem]] = field(default_factory=dict)
    warnings: Sequence[LineProblem] = ()
    """About the rules."""
    document: SettingsDocument = field(default_factory=dict)
    compared_with: int = 0
    """The number of the version that was in force."""
    changes: Sequence[SettingChange] = ()
    refusal: Denied | None = None
    """Why the actor could not save it."""
    cases_tried: int = 0
    changed_cases: Sequence[ChangedCase] = ()
    """Newest first."""
    trial: Decision | None = None


class SettingsPreviews:
    """Drafts tried for those with `configure`, storing nothing. A refusal raises `Denied`."""

    def __init__(
        self,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        controls: SettingsControls,
        feedback: FeedbackCache,
        judge: Judge,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._controls = controls
        self._feedback = feedback
        self._judge = judge
        # One at a time, so that however many are asked for, messages keep their share of the CPU.
        self._turn = asyncio.Lock()

    async def preview(
        self, actor: Actor, community: str, draft: Draft, text: str = "", *, posts: int = 0
    ) -> Preview:
        """`text` is tried as the message of a member who has that many posts."""
        view = await self._controls.view(actor, community)
        community = self._communities.current(community)
        moderates = await actor.moderates(community)
        async with self._turn:
            reading = await asyncio.to_thread(read_draft, draft, view.document, view.scope.words)
            if reading.errors or reading.rules is None:
                return Preview(errors=reading.errors)
            before = StoredLayer(view.number, json.dumps(view.document))
            after = StoredLayer(view.number + 1, json.dumps(reading.document))
            await asyncio.to_thread(lambda: (before.library, after.library))
            ids, config = self._communities.ids(community), self._communities.config
            checked = RuleLayers.of_draft(config, ids, after, reading.rules)
            warnings = await asyncio.to_thread(reading.rules.warnings, checked)
            changes = changes_between(view.document, reading.document)
            tried, changed = await self._compare(community, before, after) if changes else (0, [])
        refusal = trial = None
        try:
            self._controls.require_rights(actor, community, before, after, changes)
        except Denied as denied:
            refusal = denied
        if text.strip():
            scope, now = self._communities.scope_with(community, after), self._clock.now()
            # What feedback finds would tell whether a case holds this text.
            feedback = self._feedback.of(community) if moderates else None
            trial, _ = await try_text(
                self._judge, scope, text[:LONGEST_TRIAL], now, feedback, posts=posts
            )
        return Preview(
            warnings=warnings,
            document=reading.document,
            compared_with=view.number,
            changes=changes,
            refusal=refusal,
            cases_tried=tried,
            changed_cases=changed if moderates else [*map(_without_case, changed)],
            trial=trial,
        )

    async def _compare(
        self, community: str, before: StoredLayer, after: StoredLayer
    ) -> tuple[int, list[ChangedCase]]:
        """Decide the newest cases under both, without the ladder. Says how many could be."""
        cases = await self._store.read(lambda tx: _newest_cases(tx, community))
        standings, tried, changed = PastStandings(), 0, []
        for case in cases:
            standing, evidence = standings.before(case), case.evidence
            if not evidence or case.made_by or case.is_from_platform:
                continue
            await asyncio.sleep(0)  # Nothing below waits, and messages must get their turn.
            message, facts = message_and_facts(case, evidence, standing)
            decisions = []
            for layer in (before, after):
                scope = self._communities.scope_with(community, layer, case.scopes)
                verdicts = await self._verdicts(scope, case, evidence, message)
                decisions.append(without_ladder(decide(scope.policy, verdicts, facts)))
            tried += 1
            if outcomes_differ(*decisions):
                changed.append(ChangedCase(case=case, before=decisions[0], after=decisions[1]))
        return tried, changed[::-1]

    async def _verdicts(
        self, scope: Scope, case: Case, evidence: Evidence, message: Message
    ) -> list[Verdict]:
        """The stored ones, with those renewed that lists and rules decide. No text leaves."""
        stored = [*dict.fromkeys(x.verdict for x in evidence.findings if not x.verdict.is_of_rule)]
        if case.is_about_name:
            return stored
        of_rules = rule_verdicts(scope.policy, message)
        if evidence.images or evidence.preview:  # A stored verdict may be about those.
            return [*stored, *scope.matcher.check(evidence.text), *of_rules]
        kept = [x for x in stored if x.source_kind != "library" or x.case]
        if not any(x.source == "local" for x in kept) or not scope.matcher.without_allowed(
            evidence.text
        ):
            return [*kept, *scope.matcher.check(evidence.text), *of_rules]
        # An allowed word may excuse it, and `local` is the one provider that can be asked again.
        request = Request(content=evidence.text)
        again = await self._judge.judge_text(replace(scope, providers=()), request)
        return [*(x for x in kept if x.source != "local"), *again.verdicts, *of_rules]


async def _newest_cases(tx: Transaction, community: str) -> list[Case]:
    """The oldest of them first. They are opened a few at a time, since that holds up the loop."""
    numbers = await tx.case_lists.found(community, CaseSearch(), CASES_TRIED)
    cases: dict[int, Case] = {}
    for start in range(0, len(numbers), _READ_AT_ONCE):
        cases |= await tx.cases.numbered(numbers[start : start + _READ_AT_ONCE])
    return [cases[number] for number in reversed(numbers)]


def _without_case(changed: ChangedCase) -> ChangedCase:
    """A verdict quotes its message, so that goes too."""
    before, after = (
        replace(decision, verdict=Verdict(), findings=())
        for decision in (changed.before, changed.after)
    )
    return ChangedCase(case=None, before=before, after=after)
