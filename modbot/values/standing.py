"""What the bot knows of a member, apart from any one message."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import IntEnum
from typing import NamedTuple

from modbot.values.chat import Member, Message

RECENT = timedelta(minutes=10)


class NameGrade(IntEnum):
    """The grade of a member's name, judged as text."""

    FINE = 0
    DOUBTFUL = 1
    BAD = 2
    LISTED = 3
    """One of the operator's own libraries blocks it."""


# This and `Standing` are tuples, as a first message makes several copies of each.
class Activity(NamedTuple):
    """A member's recent presence and changes of name. The name is kept only as a keyed hash."""

    last_seen: datetime
    name_hash: str
    name_grade: int = NameGrade.FINE
    renames: int = 0
    renamed_at: datetime | None = None
    returned_at: datetime | None = None
    """When they last came back from a long absence."""
    hasty: bool = False
    """Whether they wrote sooner after joining than a person could."""
    posts: int = 0
    posted_at: datetime | None = None
    """When the last post that counted was sent."""
    post_times: str = ""
    """When each of the first posts was sent, in seconds since 1970, with spaces between."""


class RecentCase(NamedTuple):
    """What a rule may know of one of the member's latest cases."""

    at: datetime
    label: str
    sub_label: str
    suggestion: str


class Standing(NamedTuple):
    """A member's stored record in one community: strikes, arrival, activity and risk."""

    strikes: tuple[tuple[int, int, datetime], ...] = ()
    """Each case's number and strikes, with when they expire."""
    in_pattern: bool = False
    """Whether one of those strikes is for a flood, a raid or the like."""
    joined_at: datetime | None = None
    joined_in_surge: bool = False
    activity: Activity | None = None
    pin: int | None = None
    """The risk level that a moderator has fixed."""
    outside_risk: int = 0
    """The level that a risk service gave at their last verification."""
    verified_at: datetime | None = None
    withheld: bool = False
    """Whether the gate holds them by deleting what they write."""
    is_regular: bool = False
    """Whether they count as a regular however few their posts."""
    accepted_name: str | None = None
    """The keyed hash of the name that a moderator last found to be fine."""
    waiting: int = 0
    """Their provisionally removed messages that no moderator has decided yet."""
    recent: tuple[RecentCase, ...] = ()
    """Their cases that were `RECENT` when this was read, without those undone."""

    def recent_at(self, now: datetime) -> tuple[RecentCase, ...]:
        return self.recent and tuple(case for case in self.recent if now - case.at < RECENT)

    def strikes_at(self, now: datetime) -> int:
        if not self.strikes:
            return 0
        return sum(count for _, count, expires_at in self.strikes if expires_at > now)


@dataclass(frozen=True, slots=True, kw_only=True)
class Facts:
    """The facts about a member that rules and detectors may use. An unknown age is None."""

    member: Member
    strikes: int = 0
    """Those that have not expired, without this message's."""
    account_age: timedelta | None = None
    member_age: timedelta | None = None
    risk_level: int = 0
    """From 0 (none) to 4 (malicious)."""
    risk_reasons: tuple[str, ...] = ()
    trusted: bool = False
    """Whether a moderator has pinned the risk to 0."""
    first_seen: bool = False
    """Whether this is the first that the bot sees of them in the community."""
    edited: bool = False
    posts: int = 0
    """Their posts in the community before this message. Five make a regular."""
    waiting: int = 0
    """Their provisionally removed messages that no moderator has decided yet."""
    recent: tuple[RecentCase, ...] = ()
    """Their cases of the last ten minutes."""
    message: Message | None = None
    """The one that is being decided, if any."""
    at: datetime | None = None
    """When that message was first sent or, without one, the time now."""
