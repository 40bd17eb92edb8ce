"""The events that an adapter reports to the bot."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from modbot.values.chat import Community, Member, Message, Room
from modbot.values.commands import Invocation


@dataclass(frozen=True, slots=True, kw_only=True)
class Joined:
    """The event that a member entered a community. It may be reported more than once."""

    community: Community
    member: Member
    at: datetime
    room: Room = Room(id="")  # noqa: RUF009
    """Where a newcomer will see a greeting. Its id is empty if there is no such room."""
    is_approved: bool = False
    """Whether an administrator added them, or approved their request."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Left:
    """The event that a member is no longer in a community, by their own will or not."""

    community: Community
    member: Member
    at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Requested:
    """The event that somebody asked to join. For a few minutes, `Adapter.tell` reaches them."""

    community: Community
    member: Member
    at: datetime
    bio: str = ""
    """What their profile says about them."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Renamed:
    """The event that a member's name may have changed. The bot finds out whether it has."""

    community: Community
    member: Member
    at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Reacted:
    """The event that a member added a reaction to a message."""

    community: Community
    room: Room
    member: Member
    message: str
    at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class MembershipNotice:
    """The event that the platform put its own message into a room about a join or a leave."""

    community: Community
    room: Room
    member: Member
    """Who joined or left. A notice about several is reported for each."""
    message: str
    at: datetime
    has_joined: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Moved:
    """The event that a group got a new id, as when Telegram turns it into a supergroup."""

    old: str
    """With its platform, like `new`: `telegram:-123`."""
    new: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Entered:
    """The event that the bot was added to a community, or found itself there at start."""

    community: Community
    room: str = ""
    """Where the bot may say what it still needs, if it has just been added."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Moderated:
    """The event that somebody other than the bot acted on a member, in the platform itself."""

    id: str
    """The same if the platform delivers it again, and otherwise unique in the community."""
    community: Community
    act: Literal["ban", "unban", "kick", "mute", "restrict", "unmute", "delete"]
    """`restrict` takes away less than all writing, and `unmute` ends that too."""
    member: Member
    moderator: Member
    at: datetime
    until: datetime | None = None
    """When a ban, mute or restriction ends, which may be `FOREVER`."""
    reason: str = ""
    room: Room = Room(id="")  # noqa: RUF009
    """Where a deleted message was."""


Event = (
    Moderated
    | Message
    | Invocation
    | Joined
    | Left
    | Requested
    | Renamed
    | Reacted
    | MembershipNotice
    | Moved
    | Entered
)
