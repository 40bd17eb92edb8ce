"""`modbot scan --cases`: the stored cases under today's policy, beside what moderators decided."""

import asyncio
import contextlib
import functools
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

from modbot.cli.check import policy_config
from modbot.cli.database import every_case
from modbot.cli.output import print_error
from modbot.cli.scan.command import outcomes_differ, print_change
from modbot.clock import Clock
from modbot.config.load import Config
from modbot.judging.judge import Judge
from modbot.policy.decide import decide
from modbot.policy.risk import facts_about
from modbot.values.cases import Case, Evidence
from modbot.values.chat import Community, Message, Room
from modbot.values.decisions import Decision, Order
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
    async with contextlib.aclosing(Judge(Clock(), functools.cache(print_error))) as judge:
        async for case in every_case(config):
            evidence = case.evidence
            if not (evidence and evidence.text) or case.made_by or case.pattern or evidence.images:
                counts["left out"] += 1
                continue
            new = await _decide(judge, config, case, evidence)
            was = await _decide(judge, old, case, evidence) if old else _as_recorded(case, evidence)
            counts["cases"] += 1
            if (is_bad := _moderators_found_bad(case)) is not None:
                counts["ruled"] += 1
                counts["new agrees"] += (new.rule is not None) == is_bad
                counts["old agrees"] += (was.rule is not None) == is_bad
            if outcomes_differ(was, new):
                counts["changed"] += 1
                print_change(f"Case {case.id}", evidence.text, was, new, as_json=as_json)
    return counts


async def _decide(judge: Judge, config: Config, case: Case, evidence: Evidence) -> Decision:
    """Decide a case again, without the ladder, and without feedback, which holds the answer."""
    scope = replace(config.scope([case.community], case.scopes), detectors=())
    message = Message(
        id=case.message,
        community=Community(id=case.community),
        room=Room(id=case.room, scopes=case.scopes),
        author=evidence.member,
        sent_at=case.created_at,
        text=evidence.text,
        preview=evidence.preview,
    )
    facts = facts_about(evidence.member, Standing(), case.created_at, edited=evidence.edited)
    facts = replace(facts, strikes=max(0, case.total_strikes - case.strikes))
    judgement = await judge.judge(scope, message, facts, None)
    return _without_ladder(decide(scope.policy, judgement.verdicts, facts))


def _as_recorded(case: Case, evidence: Evidence) -> Decision:
    """What the policy itself did, before any moderator."""
    if case.opened_by in ("report", "flagged") and not any(
        f.verdict.case for f in evidence.findings
    ):
        return Decision(verdict=Verdict())
    if case.opened_by != case.rule:  # It was confirmed, so the policy had only asked.
        return Decision(verdict=Verdict(), rule=case.opened_by, orders=(Order("escalate"),))
    return _without_ladder(Decision(verdict=Verdict(), rule=case.rule, findings=evidence.findings))


def _without_ladder(decision: Decision) -> Decision:
    acting = [finding for finding in decision.findings if not finding.shadow]
    orders = tuple(dict.fromkeys(order for finding in acting for order in finding.orders))
    return replace(decision, orders=orders, strikes=max((f.strikes for f in acting), default=0))


def _moderators_found_bad(case: Case) -> bool | None:
    """Whether moderators held the text to be bad. A pardon says nothing about that."""
    if case.status in ("dismissed", "overturned"):
        return False
    upheld = case.status == "confirmed" or (case.appeal and case.appeal.status == "rejected")
    return True if upheld else None
