"""The events that the bot itself makes, for plugins to hear."""

from dataclasses import dataclass
from datetime import datetime

from modbot.values.cards import Mention
from modbot.values.cases import Case
from modbot.values.chat import Community, Member, Room


@dataclass(frozen=True, slots=True, kw_only=True)
class Admitted:
    """The event that a newcomer is past the gate, or was never held. Each join has one at most."""

    community: Community
    member: Member
    room: Room
    """As in `Joined`."""
    mention: Mention
    """For addressing them in public. It notifies them, and leaves out a name that is unfit."""
    in_raid: bool = False
    """Whether they joined in a raid, or there is a raid or a lockdown now."""


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseOpened:
    """The event that there is a new case. Its actions may still be due."""

    case: Case


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseAppealed:
    """The event that a member has appealed a case."""

    case: Case


@dataclass(frozen=True, slots=True, kw_only=True)
class CaseDecided:
    """The event that a moderator has confirmed or undone a case, or answered its appeal."""

    case: Case


@dataclass(frozen=True, slots=True, kw_only=True)
class Banned:
    """The event that a moderator has banned the case's member, or confirmed the bot's ban.

    It may be by a command, by a button, or in the platform's own interface. Another bot's ban
    is none.
    """

    case: Case
    until: datetime
    """`FOREVER` if it has no end."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Unbanned:
    """The event that a ban of the case's member was lifted, or that one by the bot ran out."""

    case: Case
