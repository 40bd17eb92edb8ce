"""`modbot scan --cases`: the stored cases under today's policy, beside what moderators decided."""

import asyncio
import contextlib
import functools
import sys
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from modbot.cli.check import policy_config
from modbot.cli.database import every_case, opened_store, stored_communities
from modbot.cli.outcome import Outcome
from modbot.cli.output import print_error
from modbot.cli.scan.command import outcomes_differ, print_change
from modbot.clock import Clock
from modbot.config.load import Config
from modbot.judging.judge import Judge
from modbot.moderation.state.communities import CommunityDirectory
from modbot.policy.decide import decide
from modbot.policy.posts import REGULAR
from modbot.policy.risk import facts_about
from modbot.values.cases import Case, Evidence
from modbot.values.chat import Community, Message, Room
from modbot.values.decisions import Decision, Order
from modbot.values.job_kinds import DELETE, ESCALATE, MUTE, REFRESH_CARDS, WARN
from modbot.values.standing import RECENT, RecentCase, Standing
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
    by_member: defaultdict[tuple[str, str], list[Case]] = defaultdict(list)
    async with contextlib.aclosing(Judge(Clock(), functools.cache(print_error))) as judge:
        async for case in every_case(config):
            earlier = by_member[case.community, case.member]
            earlier[:] = [each for each in earlier if _bears_on(each, case.created_at)]
            standing = _standing(earlier, case.created_at)
            earlier.append(replace(case, evidence=None))
            evidence = case.evidence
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


def _bears_on(case: Case, then: datetime) -> bool:
    return then - case.created_at < RECENT or _was_waiting(case, then)


def _was_waiting(case: Case, then: datetime) -> bool:
    # The time of a decision is not stored, but that of redrawing the card after it is.
    decided_later = any(job.created_at > then for job in case.jobs_of(REFRESH_CARDS))
    return case.provisional and (case.status == "open" or decided_later)


def _standing(earlier: Sequence[Case], then: datetime) -> Standing:
    recent = (
        RecentCase(x.created_at, x.label, x.sub_label, x.suggestion)
        for x in earlier
        if not x.is_void
    )
    return Standing(waiting=sum(_was_waiting(x, then) for x in earlier), recent=tuple(recent))


async def _decide(
    judge: Judge,
    communities: CommunityDirectory,
    case: Case,
    evidence: Evidence,
    standing: Standing,
) -> Outcome:
    """Decide a case again, without the ladder, and without feedback, which holds the answer."""
    scope = replace(communities.scope(case.community, case.scopes), detectors=())
    message = Message(
        id=case.message,
        community=Community(id=case.community),
        room=Room(id=case.room, scopes=case.scopes),
        author=evidence.member,
        sent_at=evidence.sent_at or case.created_at,
        attachments=evidence.attachments,
        contains=evidence.contains,
        text=evidence.text,
        preview=evidence.preview,
    )
    posts = REGULAR if evidence.posts is None else evidence.posts
    facts = facts_about(
        evidence.member,
        standing,
        case.created_at,
        edited=evidence.edited,
        posts=posts,
        message=message,
    )
    facts = replace(facts, strikes=max(0, case.total_strikes - case.strikes))
    judgement = await judge.judge(scope, message, facts, None)
    decision = decide(scope.policy, judgement.verdicts, facts)
    return Outcome(_without_ladder(decision), judgement.verdicts)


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
