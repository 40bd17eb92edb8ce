"""Telegram's notation for restrictions and their ends."""

import json
import math
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

from telegram import ChatPermissions

from modbot import FOREVER, Restraints
from modbot_adapters.telegram.api_client import Json
from modbot_adapters.telegram.groups import is_present

# Telegram reads an end under 30 seconds or over 366 days away as permanent. The margins allow for
# a slow request and a clock that is a little off.
_SHORTEST = timedelta(seconds=90)
_LONGEST = timedelta(days=365)

_PERMISSIONS = frozenset(ChatPermissions.all_permissions().to_dict())
_SENDING = frozenset(name for name in _PERMISSIONS if name.startswith("can_send_"))


def until_date(until: datetime, now: datetime) -> int:
    """Return the nearest end that Telegram takes literally. 0 means no end."""
    if until >= FOREVER:
        return 0
    return math.ceil(min(max(until, now + _SHORTEST), now + _LONGEST).timestamp())


def end_of(until_date: int) -> datetime:
    return datetime.fromtimestamp(until_date, UTC) if until_date else FOREVER


@dataclass(frozen=True, slots=True)
class Restriction:
    """The permissions that one member has lost, and until when."""

    denied: frozenset[str]
    until: datetime

    @classmethod
    def total(cls, until: datetime) -> Self:
        return cls(_PERMISSIONS, until)

    @classmethod
    def of(cls, member: Json) -> Self | None:
        if member["status"] != "restricted":
            return None
        denied = frozenset(name for name in _PERMISSIONS if member.get(name) is False)
        return cls(denied, end_of(member["until_date"]))

    @classmethod
    def from_memo(cls, memo: str) -> Self | None:
        if not memo:
            return None
        noted = json.loads(memo)
        return cls(frozenset(noted["denied"]), datetime.fromisoformat(noted["until"]))

    @property
    def memo(self) -> str:
        return json.dumps({"denied": sorted(self.denied), "until": self.until.isoformat()})

    @property
    def silences(self) -> bool:
        return self.denied >= _SENDING

    @property
    def permissions(self) -> ChatPermissions:
        return ChatPermissions.de_json({name: name not in self.denied for name in _PERMISSIONS})


UNRESTRICTED = Restriction(frozenset(), FOREVER)
"""Granting every permission ends a restriction. The group's own defaults still apply."""


def restraints_of(member: Json) -> Restraints:
    present = is_present(member)
    if member["status"] == "kicked":
        return Restraints(banned_until=end_of(member["until_date"]), present=present)
    if restriction := Restriction.of(member):
        muted_until = restriction.until if restriction.silences else None
        return Restraints(muted_until=muted_until, present=present, memo=restriction.memo)
    return Restraints(present=present)
