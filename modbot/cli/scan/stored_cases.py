"""`modbot scan --cases`: the stored cases under today's policy, beside what moderators decided."""

import asyncio
import contextlib
import functools
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

from modbot.cli.check import policy_config
from modbot.cli.database import every_case, opened_store, stored_communities
from modbot.cli.outcome import Outcome
from modbot.cli.output import print_error
from modbot.cli.scan.command import print_change
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.judging.judge import Judge
from modbot.moderation.state.communities import CommunityDirectory
from modbot.policy.decide import decide
from modbot.policy.past_cases import (
    PastStandings,
    message_and_facts,
    outcomes_differ,
    without_ladder,
)
from modbot.values.cases import Case, Evidence
from modbot.values.decisions import Decision, Order
from modbot.values.job_kinds import DELETE, ESCALATE, MUTE, WARN
from modbot.values.standing import Standing
from modbot.values.verdicts import Verdict


def rescan(path: Path | None, against: Path | None, *, as_json: bool) -> None:
    config, old = policy_config(path), policy_config(against) if against else None
    counts = asyncio.run(_compare(config, old, as_json=as_json))
    lines = [
        f"Cases: {counts['cases']}. Decisions that would change: {counts['changed']}.",
        f"Moderators ruled on {counts['ruled']}. This policy agrees with {counts['new agrees']}, "
        f"and the earlier one with {counts['old agrees']}.",
        f"Left out, being about no text or having lost it: {counts['left out']}.",
    ]
    print("\n".join(lines), file=sys.stderr if as_json else sys.stdout)


async def _compare(config: Config, old: Config | None, *, as_json: bool) -> Counter[str]:
    counts: Counter[str] = Counter()
    async with opened_store(config) as store:  # For the settings that were made in chat.
        current = await stored_communities(config, store)
        former = await stored_communities(old, store) if old else None
    standings = PastStandings()
    async with contextlib.aclosing(Judge(Clock(), functools.cache(print_error))) as judge:
        async for case in every_case(config):
            standing, evidence = standings.before(case), case.evidence
            is_blank = case.is_about_name or not (
                evidence and (evidence.text or evidence.attachments or evidence.contains)
            )
            if not evidence or is_blank or case.made_by or case.pattern or evidence.images:
                counts["left out"] += 1
                continue
            outcome = await _decide(judge, current, case, evidence, standing)
            before = await _decide(judge, former, case, evidence, standing) if former else None
            new, was = outcome.decision, before.decision if before else _as_recorded(case, evidence)
            counts["cases"] += 1
            if (is_bad := _moderators_found_bad(case)) is not None:
                counts["ruled"] += 1
                counts["new agrees"] += (new.rule is not None) == is_bad
                counts["old agrees"] += (was.rule is not None) == is_bad
            if outcomes_differ(was, new):
                counts["changed"] += 1
                print_change(f"Case {case.id}", evidence.text, was, outcome, as_json=as_json)
    return counts


async def _decide(
    judge: Judge,
    communities: CommunityDirectory,
    case: Case,
    evidence: Evidence,
    standing: Standing,
) -> Outcome:
    """Decide a case again, without the ladder, and without feedback, which holds the answer."""
    scope = replace(communities.scope(case.community, case.scopes), detectors=())
    message, facts = message_and_facts(case, evidence, standing)
    judgement = await judge.judge(scope, message, facts, None)
    decision = decide(scope.policy, judgement.verdicts, facts)
    return Outcome(without_ladder(decision), judgement.verdicts)


def _as_recorded(case: Case, evidence: Evidence) -> Decision:
    """What the policy itself did, before any moderator."""
    if case.opened_by in ("report", "flagged") and not any(
        f.verdict.case for f in evidence.findings
    ):
        return Decision(verdict=Verdict())
    if case.opened_by != case.rule:  # It was confirmed, which replaced its findings.
        jobs = case.jobs_of(DELETE, WARN, MUTE, ESCALATE)
        first = (x.order for x in jobs if x.created_at == case.created_at and not x.order.step)
        orders = tuple(dict.fromkeys(first)) or (Order(ESCALATE.name),)
        return Decision(verdict=Verdict(), rule=case.opened_by, orders=orders)
    return without_ladder(Decision(verdict=Verdict(), rule=case.rule, findings=evidence.findings))


def _moderators_found_bad(case: Case) -> bool | None:
    """Whether moderators held the text to be bad. A pardon says nothing about that."""
    if case.status in ("dismissed", "overturned"):
        return False
    upheld = case.status == "confirmed" or (case.appeal and case.appeal.status == "rejected")
    return True if upheld else None
