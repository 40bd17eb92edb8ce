"""A recorded decision, and what became of each of its actions."""

import hashlib
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from modbot.values.chat import Attachment, ContentKind, Member, MemberKind
from modbot.values.decisions import Finding, Order
from modbot.values.feedback import FeedbackKind
from modbot.values.job_kinds import DELETE, PROMPT, JobKind, job_names
from modbot.values.verdicts import SELF_HARM, Suggestion

CaseStatus = Literal[
    "actioned",
    "open",
    "shadow",
    "held",
    "passed",
    "confirmed",
    "dismissed",
    "overturned",
    "pardoned",
    "expired",
    "seen",
]
"""`open` waits for a moderator, who confirms or dismisses it. An appeal overturns a case.

`held` and `passed` are for the case of a member who is, or was, held at the gate. An open case
that nobody touches becomes `expired`, and one about self-harm is closed as `seen`.
"""

VOID: tuple[CaseStatus, ...] = ("dismissed", "overturned", "pardoned")

PLATFORM = "platform"
"""The `source` of a case that records what a moderator did in the platform's own interface."""

MEMBER_NAME, INLINE_BOT_NAME = "name", "inline bot"
"""The `subject` of a case about a member's name or bio, and of one about an inline bot's name."""

ACCOUNT = "account"
"""The `subject` of a case about a plugin's verdict on somebody who joins."""

JobStatus = Literal["due", "done", "failed", "skipped", "cancelled", "shadow"]
AppealStatus = Literal["open", "accepted", "rejected"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Picture:
    """The hashes of an image, and the text read from it. The image itself is never kept."""

    digest: str
    """The SHA-256 of the file."""
    look: str = ""
    """Its perceptual hash; empty if it is nearly blank, or without the `images` extra."""
    writing: str = ""
    codes: tuple[str, ...] = ()
    """What its QR codes hold."""

    @property
    def text(self) -> str:
        return "\n".join(filter(None, [self.writing, *self.codes]))


@dataclass(frozen=True, slots=True, kw_only=True)
class Evidence:
    """The part of a case that members wrote. It is stored encrypted, and erased in time."""

    text: str
    earlier: tuple[str, ...] = ()
    """The other messages of its pattern, or what it said when it was first reported."""
    preview: str = ""
    images: tuple[Picture, ...] = ()
    attachments: tuple[Attachment, ...] = ()
    """Without their `source`, so that no file can be fetched again."""
    member: Member
    edited: bool = False
    public_name: str = ""
    """What a notice in the room may call the member; empty where their name is not fit for it."""
    community_name: str = ""
    room_name: str = ""
    url: str | None = None
    findings: tuple[Finding, ...] = ()
    posts: int | None = None
    """The member's count when they wrote it."""
    contains: tuple[ContentKind, ...] = ()
    sent_at: datetime | None = None
    has_bad_name: bool = False
    asked_to_join_at: datetime | None = None
    """Set where a name or a bio was judged at a request to join."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Remark:
    """A moderator's id and name, with the note that they left on a case or an appeal."""

    moderator: str
    name: str
    text: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Appeal:
    """A member's one request to have a case undone."""

    status: AppealStatus
    filed_at: datetime
    reason: str
    answer: Remark | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    """One stored action of a case."""

    id: int
    case_id: int
    order: Order
    lane: str
    community: str
    target: str = ""
    """What it applies to, where the case does not say: the id of a message to delete."""
    room: str = ""
    """Where it applies, which may not be the case's room."""
    status: JobStatus = "due"
    detail: str = ""
    """Why it failed or was skipped."""
    attempts: int = 0
    created_at: datetime

    @property
    def kind(self) -> JobKind:
        return self.order.kind


@dataclass(frozen=True, slots=True, kw_only=True)
class Case:
    """One recorded decision about one message or album, or one moderator's command."""

    id: int
    community: str
    room: str
    """Empty where a moderator acted from outside the community's own rooms."""
    scopes: tuple[str, ...]
    member: str
    member_kind: MemberKind
    message: str
    subject: str
    digest: str
    """A keyed hash of the text."""
    created_at: datetime
    label: str
    sub_label: str
    suggestion: Suggestion
    score: int
    source: str
    rule: str
    opened_by: str
    """The rule that made the case. A moderator's confirmation can put another in `rule`."""
    strikes: int
    total_strikes: int
    """What the member held once this case was counted."""
    counted: tuple[int, ...]
    """The other cases whose strikes are in that total."""
    strikes_expire_at: datetime
    status: CaseStatus
    policy: str
    """The version of the policy that decided it."""
    pattern: bool = False
    """Whether it is about a flood, a raid or the like, and so about further messages too."""
    provisional: bool = False
    """Whether the bot removed the message for a moderator to check."""
    reports: int = 0
    evidence: Evidence | None
    """None once erased, or where the key was lost."""
    made_by: Remark | None = None
    decided_by: Remark | None = None
    appeal: Appeal | None = None
    feedback: FeedbackKind | None = None
    jobs: tuple[Job, ...] = ()

    @property
    def findings(self) -> tuple[Finding, ...]:
        """Empty once the evidence is erased."""
        return self.evidence.findings if self.evidence else ()

    @property
    def addressee(self) -> str:
        """What a notice in the room may call the member."""
        return self.evidence.public_name if self.evidence else ""

    @property
    def has_open_appeal(self) -> bool:
        return self.appeal is not None and self.appeal.status == "open"

    @property
    def revision(self) -> str:
        """Differs once there is more to decide on: an edit, an image, a report or an appeal."""
        kept = self.evidence
        added = (len(kept.images), len(kept.earlier)) if kept else ()
        seen = (self.digest, self.label, added, self.reports > 0, self.appeal is not None)
        return hashlib.sha256(repr(seen).encode()).hexdigest()[:12]

    @property
    def is_about_name(self) -> bool:
        return self.subject in (MEMBER_NAME, INLINE_BOT_NAME)

    @property
    def is_about_account(self) -> bool:
        """Whether it rests on a plugin's verdict on a join, such as an entry in a ban list."""
        return self.subject == ACCOUNT

    @property
    def hides_name(self) -> bool:
        """Whether the member's name must not show in public, even through a mention."""
        return self.subject == MEMBER_NAME or bool(self.evidence and self.evidence.has_bad_name)

    def jobs_of(self, *kinds: JobKind) -> list[Job]:
        return [job for job in self.jobs if job.kind in kinds]

    def has(self, action: str | JobKind) -> bool:
        """Whether the action was ordered, and not cancelled."""
        names = job_names(action)
        return any(job.order.name in names and job.status != "cancelled" for job in self.jobs)

    def did(self, action: str | JobKind) -> bool:
        """Whether the action really happened."""
        names = job_names(action)
        return any(job.order.name in names and job.status == "done" for job in self.jobs)

    @property
    def sanction(self) -> Order | None:
        """The last sanction that really happened."""
        done = [job.order for job in self.jobs if job.kind.imposes and job.status == "done"]
        return done[-1] if done else None

    @property
    def is_deleted_without_verdict(self) -> bool:
        """Whether only rules on the message itself delete it, which say nothing of an offence."""
        deleting = [
            x for x in self.findings if not x.shadow and any(y.kind is DELETE for y in x.orders)
        ]
        return bool(deleting) and all(finding.verdict.is_of_rule for finding in deleting)

    @property
    def is_only_doubted(self) -> bool:
        """Whether its outcome is still to come, if a moderator confirms it."""
        if not (self.has(DELETE) or self.made_by) or (self.provisional and not self.strikes):
            return True
        doubts = any(finding.acts and not finding.verdict.is_of_rule for finding in self.findings)
        return doubts and self.is_deleted_without_verdict

    @property
    def is_void(self) -> bool:
        return self.status in VOID

    @property
    def is_from_platform(self) -> bool:
        """Whether it only records a moderator's own act, which `sub_label` names."""
        return self.source == PLATFORM and self.label == "Manual"

    @property
    def is_waiting(self) -> bool:
        """Whether it is a provisional removal that no moderator has decided yet."""
        return self.provisional and self.status == "open"

    @property
    def is_call_for_help(self) -> bool:
        """Whether it is about self-harm, and has cost the member nothing."""
        return self.label == SELF_HARM and not self.touched_member

    @property
    def touched_member(self) -> bool:
        """Whether it cost the member anything. Members are shown only such cases."""
        felt = any(job.kind.costs_member and job.status != "cancelled" for job in self.jobs)
        # Being held for an accusation is a cost, unlike being asked as any newcomer is.
        felt |= self.is_about_account and bool(self.jobs_of(PROMPT))
        return self.status != "shadow" and (felt or self.strikes > 0)


def is_about_self_harm(case: Case) -> bool:
    """Whether any verdict in it is. The log room and plugins are told nothing of such a case."""
    return case.label == SELF_HARM or any(
        each.verdict.label == SELF_HARM and each.verdict.objects for each in case.findings
    )
