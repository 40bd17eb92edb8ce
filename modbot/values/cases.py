"""A recorded decision, and what became of each of its actions."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from modbot.values.chat import MemberKind
from modbot.values.decisions import Finding, Order
from modbot.values.sanctions import SANCTIONS

CaseStatus = Literal["actioned", "open", "shadow"]
"""`open` waits for a moderator. `shadow` was recorded and not acted on."""

JobStatus = Literal["due", "done", "failed", "skipped", "cancelled"]


@dataclass(frozen=True, slots=True, kw_only=True)
class Evidence:
    """The part of a case that members wrote. It is stored encrypted."""

    text: str
    member_name: str = ""
    public_name: str = ""
    """What a notice in the room may call the member; empty where their name is not fit for it."""
    community_name: str = ""
    room_name: str = ""
    url: str | None = None
    findings: tuple[Finding, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    """One stored action of a case."""

    id: int
    case_id: int
    order: Order
    lane: str
    target: str = ""
    """What it applies to, where the case does not say: the id of a message to delete."""
    status: JobStatus = "due"
    detail: str = ""
    """Why it failed or was skipped."""
    attempts: int = 0
    created_at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Case:
    """One recorded decision about one message or album."""

    id: int
    community: str
    room: str
    scopes: tuple[str, ...]
    member: str
    member_kind: MemberKind
    message: str
    digest: str
    """A keyed hash of the text."""
    created_at: datetime
    label: str
    sub_label: str
    suggestion: str
    score: int
    source: str
    rule: str
    strikes: int
    total_strikes: int
    """What the member held once this case was counted."""
    status: CaseStatus
    evidence: Evidence | None
    """None once erased, or where the key was lost."""
    jobs: tuple[Job, ...]

    @property
    def addressee(self) -> str:
        """What a notice in the room may call the member."""
        return self.evidence.public_name if self.evidence else ""

    def has(self, action: str) -> bool:
        return any(job.order.name == action for job in self.jobs)

    def did(self, action: str) -> bool:
        return any(job.order.name == action and job.status == "done" for job in self.jobs)

    @property
    def sanction(self) -> Order | None:
        """The last sanction that really happened."""
        done = [j.order for j in self.jobs if j.order.name in SANCTIONS and j.status == "done"]
        return done[-1] if done else None


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    """What the store knows of a member in one community."""

    strikes: tuple[tuple[int, datetime], ...] = ()
    """Each case's strikes, with when they expire."""
    joined_at: datetime | None = None

    def strikes_at(self, now: datetime) -> int:
        return sum(count for count, expires_at in self.strikes if expires_at > now)
