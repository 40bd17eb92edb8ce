"""A member's way through the gate, as changes inside one transaction.

Being held is a case without strikes, so it is explained, listed and undone like any other.
"""

from dataclasses import dataclass, replace
from datetime import datetime

from modbot.config.scope import Scope
from modbot.moderation.gate.question import new_secret
from modbot.store.cases import CaseContent, subject_of
from modbot.store.challenges import Challenge, Occasion
from modbot.store.store import Transaction
from modbot.values.cases import Case, Evidence
from modbot.values.chat import Message
from modbot.values.decisions import Decision, Finding
from modbot.values.job_kinds import (
    APPROVE_REQUEST,
    DEADLINE,
    DECLINE_REQUEST,
    ESCALATE,
    GATE_DELETE,
    GATE_MUTE,
    KICK,
    PROMPT,
    REFRESH_CARDS,
    UNMUTE,
)
from modbot.values.new_job import NewJob, new_job
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

GATE = "gate"
"""The rule, and the source, of a case at the gate."""

_PROMPT_AGAIN_AFTER = 300  # Seconds.


@dataclass(frozen=True, slots=True, kw_only=True)
class Arrival:
    """Somebody at the gate. `message` is a `blank_message`."""

    community: str
    message: Message
    occasion: Occasion
    scope: Scope
    facts: Facts
    evidence: Evidence
    can_mute: bool
    """Whether a muted member can still answer on this platform."""
    now: datetime
    can_hold: bool = True
    """Whether anybody can be held on this platform."""


async def unpassed_challenge(tx: Transaction, community: str, member: str) -> Challenge | None:
    """The one for which the member is held, if they are."""
    challenge = await tx.challenges.of(community, member)
    return challenge if challenge and challenge.state != "passed" else None


async def case_of(tx: Transaction, challenge: Challenge) -> Case:
    case = await tx.cases.get(challenge.case_id)
    assert case is not None  # A challenge is deleted with its case.
    return case


async def hold_at_gate(tx: Transaction, arrival: Arrival, cause: Case | None = None) -> None:
    """Hold a member. One who has not passed an earlier challenge goes on with that one.

    The hold joins its `cause`, or an open case about their name, so that one card decides both.
    """
    member, now = arrival.message.author.id, arrival.now
    withholds = not arrival.can_mute and arrival.occasion != "request"
    if earlier := await unpassed_challenge(tx, arrival.community, member):
        if arrival.occasion in ("return", "demand"):
            return
        case = await case_of(tx, earlier)
        challenge = replace(earlier, occasion=arrival.occasion, withholds=withholds)
        if earlier.state == "open" and was_turned_away(case, since=earlier.deadline):
            # With no time to answer in, a kick for being slow would amount to a ban.
            challenge = replace(challenge, deadline=now + arrival.scope.challenge.within)
        await tx.jobs.cancel(job.id for job in case.jobs_of(DEADLINE))
    else:
        case = cause or await _case_for(tx, arrival)
        challenge = Challenge(
            community=arrival.community,
            member=member,
            case_id=case.id,
            occasion=arrival.occasion,
            deadline=now + arrival.scope.challenge.within,
            withholds=withholds,
            secret=new_secret(),
            gate_was_off=arrival.scope.gate == "off",
        )
    await tx.challenges.save(challenge)
    await tx.members.set(arrival.community, member)
    here = arrival.message.room  # A commenter sees no other room.
    room = here.id if here.admits_outsiders else arrival.scope.challenge.room or here.id
    jobs = [new_job(GATE_MUTE, case)] if arrival.can_mute and arrival.occasion != "request" else []
    jobs += [
        new_job(PROMPT, case, room="" if arrival.occasion == "request" else room),
        new_job(DEADLINE, case, due_at=max(challenge.deadline, now)),
    ]
    await tx.jobs.add(case, jobs, now)


def was_turned_away(case: Case, *, since: datetime) -> bool:
    return any(
        job.status == "done" and job.created_at >= since
        for job in case.jobs_of(KICK, DECLINE_REQUEST)
    )


async def withhold(tx: Transaction, community: str, message: Message, now: datetime) -> None:
    """Delete what a held member wrote, and now and then say why."""
    if (challenge := await unpassed_challenge(tx, community, message.author.id)) is None:
        return
    case = await case_of(tx, challenge)
    # What they wrote before their name was noticed may come again, as after a restart.
    if case.is_about_name and message.sent_at < case.created_at:
        return
    room = message.room.id
    jobs = [new_job(GATE_DELETE, case, target=message.id, room=room)]
    prompts = [job for job in case.jobs_of(PROMPT) if job.room == room]
    if not prompts or (now - prompts[-1].created_at).total_seconds() > _PROMPT_AGAIN_AFTER:
        jobs.append(new_job(PROMPT, case, room=room))
    await tx.jobs.add(case, jobs, now)


async def count_try(
    tx: Transaction, challenge: Challenge, tries: int, now: datetime, *, solved: bool
) -> Challenge:
    """Count one try of the allowed `tries`. The last wrong one brings the deadline forward."""
    case = await case_of(tx, challenge)
    if solved:
        await mark_passed(tx, case)
        return await admit(tx, challenge, case, now)
    challenge = replace(challenge, tries=challenge.tries + 1, secret=new_secret())
    if challenge.tries >= tries:
        challenge = replace(challenge, state="failed", deadline=min(challenge.deadline, now))
        await tx.jobs.cancel(job.id for job in case.jobs_of(DEADLINE))
        await tx.jobs.add(case, [new_job(DEADLINE, case)], now)
    await tx.challenges.save(challenge)
    return challenge


async def mark_passed(tx: Transaction, case: Case) -> None:
    """Passing the gate answers nothing that moderators were asked about a name or an account."""
    if not _asks_moderators(case):
        await tx.cases.set_status(case, "passed", None)


async def admit(tx: Transaction, challenge: Challenge, case: Case, now: datetime) -> Challenge:
    """End the gate's own hold. A mute from any other case stays."""
    passed = replace(challenge, state="passed", secret=new_secret())
    await tx.challenges.save(passed)
    await tx.members.set(challenge.community, challenge.member, verified_at=now)
    waiting = case.jobs_of(GATE_MUTE, PROMPT, DEADLINE, KICK, DECLINE_REQUEST)
    waiting += [] if _asks_moderators(case) else case.jobs_of(ESCALATE)
    await tx.jobs.cancel(job.id for job in waiting)
    jobs: list[NewJob] = [new_job(REFRESH_CARDS, case)] if case.did(ESCALATE) else []
    if any([await tx.holds.shorten(job.id, now) for job in case.jobs_of(GATE_MUTE)]):
        jobs.append(new_job(UNMUTE, case))
    if challenge.occasion == "request":
        jobs.append(new_job(APPROVE_REQUEST, case))
    await tx.jobs.add(case, jobs, now)
    return passed


async def release_unprompted(tx: Transaction, number: int, now: datetime) -> None:
    """Let in a member who could not be asked. They do not count as verified."""
    challenge, case = await tx.challenges.of_case(number), await tx.cases.get(number)
    if not (challenge and case and challenge.state == "open"):
        return
    if case.status in ("held", "open"):  # The deadline opens it while the prompt is still tried.
        if not _asks_moderators(case):
            await tx.cases.set_status(case, "pardoned", None)
        # The prompt is not cancelled, since its failure is to be reported.
        others = tuple(job for job in case.jobs if job.kind is not PROMPT)
        await admit(tx, challenge, replace(case, jobs=others), now)
        await tx.members.set(challenge.community, challenge.member, verified_at=None)


def _asks_moderators(case: Case) -> bool:
    return (case.is_about_name or case.is_about_account) and case.status == "open"


async def _case_for(tx: Transaction, arrival: Arrival) -> Case:
    for case in await tx.cases.about_names(arrival.community, arrival.message.author.id):
        if _asks_moderators(case) and not case.jobs_of(PROMPT):
            return case
    # Its own subject, or a detector's verdict on the same join would pass for a repeat of it.
    subject = f"{subject_of(arrival.message)}/{GATE}"
    return await tx.cases.add(
        arrival.community, arrival.message, _case_content(arrival), arrival.now, subject=subject
    )


def _case_content(arrival: Arrival) -> CaseContent:
    facts = arrival.facts
    why = ", ".join(facts.risk_reasons) or "every newcomer is asked"
    verdict = Verdict.review(
        "Risk", sub_label=arrival.occasion.title(), score=25 * facts.risk_level
    )
    verdict = replace(
        verdict, reason=f"risk {facts.risk_level}: {why}", source=GATE, source_kind="detector"
    )
    return CaseContent(
        decision=Decision(verdict=verdict, rule=GATE, total_strikes=facts.strikes),
        status="held",
        evidence=replace(arrival.evidence, findings=(Finding(verdict, GATE),)),
        counted=(),
        policy=arrival.scope.policy.version,
        strikes_expire_at=arrival.now + arrival.scope.policy.ladder.expire_after,
    )
