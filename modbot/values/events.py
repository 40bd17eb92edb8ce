"""What an adapter tells the bot."""

from dataclasses import dataclass
from datetime import datetime

from modbot.values.chat import Community, Member, Message


@dataclass(frozen=True, slots=True, kw_only=True)
class Joined:
    """A member entered a community. It may be reported more than once."""

    community: Community
    member: Member
    at: datetime


@dataclass(frozen=True, slots=True, kw_only=True)
class Moved:
    """A group got a new id, as when Telegram turns it into a supergroup."""

    old: str
    """With its platform, like `new`: `telegram:-123`."""
    new: str


Event = Message | Joined | Moved
