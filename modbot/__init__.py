"""modbot's public API. What is not exported here may change in any release."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from modbot.backoff import Backoff
    from modbot.clock import Clock
    from modbot.errors import Gone, OverLimit, Refused, SetupError, Unavailable
    from modbot.http_server import listen
    from modbot.moderation.actions.base import action
    from modbot.plugins.adapter import Adapter, Host
    from modbot.plugins.command import Call, command
    from modbot.plugins.context import Context
    from modbot.plugins.detector import Detector, Pattern, detector
    from modbot.plugins.feature import feature
    from modbot.plugins.provider import Provider
    from modbot.plugins.settings import ConfigPath, Duration, Settings
    from modbot.plugins.storage import Storage
    from modbot.plugins.triggers import every, on
    from modbot.values.cards import Anchor, Button, Card, Field, Mention, Verbatim
    from modbot.values.cases import Case
    from modbot.values.chat import Attachment, Community, ContentKind, Link, Member, Message, Room
    from modbot.values.checks import Check
    from modbot.values.commands import Audit, Command, Invocation, Parameter, Powers, Replied, Right
    from modbot.values.events import (
        Entered,
        Event,
        Joined,
        Left,
        MembershipNotice,
        Moderated,
        Moved,
        Reacted,
        Renamed,
        Requested,
    )
    from modbot.values.feature_events import (
        Admitted,
        Banned,
        CaseAppealed,
        CaseDecided,
        CaseOpened,
        Unbanned,
    )
    from modbot.values.provider_api import Answer, ImageRequest, Request, Risk, User
    from modbot.values.record import Record
    from modbot.values.sanctions import FOREVER, Restraints, Sanction
    from modbot.values.standing import Facts
    from modbot.values.verdicts import Verdict

__all__ = [
    "FOREVER",
    "Adapter",
    "Admitted",
    "Anchor",
    "Answer",
    "Attachment",
    "Audit",
    "Backoff",
    "Banned",
    "Button",
    "Call",
    "Card",
    "Case",
    "CaseAppealed",
    "CaseDecided",
    "CaseOpened",
    "Check",
    "Clock",
    "Command",
    "Community",
    "ConfigPath",
    "ContentKind",
    "Context",
    "Detector",
    "Duration",
    "Entered",
    "Event",
    "Facts",
    "Field",
    "Gone",
    "Host",
    "ImageRequest",
    "Invocation",
    "Joined",
    "Left",
    "Link",
    "Member",
    "MembershipNotice",
    "Mention",
    "Message",
    "Moderated",
    "Moved",
    "OverLimit",
    "Parameter",
    "Pattern",
    "Powers",
    "Provider",
    "Reacted",
    "Record",
    "Refused",
    "Renamed",
    "Replied",
    "Request",
    "Requested",
    "Restraints",
    "Right",
    "Risk",
    "Room",
    "Sanction",
    "Settings",
    "SetupError",
    "Storage",
    "Unavailable",
    "Unbanned",
    "User",
    "Verbatim",
    "Verdict",
    "action",
    "command",
    "detector",
    "every",
    "feature",
    "listen",
    "on",
]

# Each name is imported on first use, so that `modbot --help` does not wait for the whole bot.
_HOMES = {
    "backoff": "Backoff",
    "clock": "Clock",
    "errors": "Gone OverLimit Refused SetupError Unavailable",
    "http_server": "listen",
    "moderation.actions.base": "action",
    "plugins.adapter": "Adapter Host",
    "plugins.command": "Call command",
    "plugins.context": "Context",
    "plugins.detector": "Detector Pattern detector",
    "plugins.feature": "feature",
    "plugins.provider": "Provider",
    "plugins.settings": "ConfigPath Duration Settings",
    "plugins.storage": "Storage",
    "plugins.triggers": "every on",
    "values.cards": "Anchor Button Card Field Mention Verbatim",
    "values.cases": "Case",
    "values.chat": "Attachment Community ContentKind Link Member Message Room",
    "values.checks": "Check",
    "values.commands": "Audit Command Invocation Parameter Powers Replied Right",
    "values.events": (
        "Entered Event Joined Left MembershipNotice Moderated Moved Reacted Renamed Requested"
    ),
    "values.feature_events": "Admitted Banned CaseAppealed CaseDecided CaseOpened Unbanned",
    "values.provider_api": "Answer ImageRequest Request Risk User",
    "values.record": "Record",
    "values.sanctions": "FOREVER Restraints Sanction",
    "values.standing": "Facts",
    "values.verdicts": "Verdict",
}

if not TYPE_CHECKING:

    def __getattr__(name):
        for home, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"modbot.{home}"), name)
        raise AttributeError(f"module 'modbot' has no attribute '{name}'")
