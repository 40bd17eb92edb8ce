"""What it takes to decide a stored case again, and to compare the two decisions."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from modbot.policy.posts import REGULAR
from modbot.policy.risk import facts_about
from modbot.values.cases import Case, Evidence
from modbot.values.chat import Community, Message, Room
from modbot.values.decisions import Decision
from modbot.values.job_kinds import REFRESH_CARDS
from modbot.values.standing import RECENT, Facts, RecentCase, Standing


class PastStandings:
    """Each member's standing at the time of each case, worked out from the cases before it."""

    def __init__(self) -> None:
        self._by_member: defaultdict[tuple[str, str], list[Case]] = defaultdict(list)

    def before(self, case: Case) -> Standing:
        """To be given every case once, the oldest first."""
        earlier = self._by_member[case.community, case.member]
        earlier[:] = [each for each in earlier if _bears_on(each, case.created_at)]
        standing = _standing(earlier, case.created_at)
        earlier.append(replace(case, evidence=None))
        return standing


def message_of(case: Case, evidence: Evidence) -> Message:
    """The case's message, as far as it is still known."""
    return Message(
        id=case.message,
        community=Community(id=case.community),
        room=Room(id=case.room, scopes=case.scopes),
        author=evidence.member,
        sent_at=evidence.sent_at or case.created_at,
        attachments=evidence.attachments,
        contains=evidence.contains,
        text=evidence.text,
        preview=evidence.preview,
        edited=evidence.edited,
    )


def facts_of(message: Message, evidence: Evidence, standing: Standing, at: datetime) -> Facts:
    """About the author of such a message. Without a stored count, they are a regular."""
    posts = REGULAR if evidence.posts is None else evidence.posts
    return facts_about(
        evidence.member, standing, at, edited=evidence.edited, posts=posts, message=message
    )


def message_and_facts(case: Case, evidence: Evidence, standing: Standing) -> tuple[Message, Facts]:
    """The message and its author as they were then."""
    message = message_of(case, evidence)
    facts = facts_of(message, evidence, standing, case.created_at)
    return message, replace(facts, strikes=max(0, case.total_strikes - case.strikes))


def without_ladder(decision: Decision) -> Decision:
    acting = [finding for finding in decision.findings if not finding.shadow]
    orders = tuple(dict.fromkeys(order for finding in acting for order in finding.orders))
    return replace(decision, orders=orders, strikes=max((f.strikes for f in acting), default=0))


def outcomes_differ(old: Decision, new: Decision) -> bool:
    """Whether the member would fare differently. A rule's new name is no change."""
    return _consequences(old) != _consequences(new)


def _consequences(decision: Decision) -> tuple[set[str], int]:
    return set() if decision.shadow else set(map(str, decision.orders)), decision.strikes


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
