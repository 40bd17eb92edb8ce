"""modbot's public API. What is not exported here may change in any release."""

from modbot.clock import Clock
from modbot.errors import Refused, SetupError, Unavailable
from modbot.plugins.adapter import Adapter, Host
from modbot.plugins.provider import Provider
from modbot.plugins.settings import Duration, Settings
from modbot.values.cards import Anchor, Card, Mention, Verbatim
from modbot.values.chat import Community, Link, Member, Message, Room
from modbot.values.events import Joined, Moved
from modbot.values.moderation import Answer, Request, Risk, User
from modbot.values.sanctions import FOREVER, Restraints, Sanction
from modbot.values.verdicts import Verdict

__all__ = [
    "FOREVER",
    "Adapter",
    "Anchor",
    "Answer",
    "Card",
    "Clock",
    "Community",
    "Duration",
    "Host",
    "Joined",
    "Link",
    "Member",
    "Mention",
    "Message",
    "Moved",
    "Provider",
    "Refused",
    "Request",
    "Restraints",
    "Risk",
    "Room",
    "Sanction",
    "Settings",
    "SetupError",
    "Unavailable",
    "User",
    "Verbatim",
    "Verdict",
]
