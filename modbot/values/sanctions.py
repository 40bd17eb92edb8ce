"""The sanctions, and what a platform currently holds against a member."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Literal

Sanction = Literal["mute", "kick", "ban"]

SANCTIONS: tuple[Sanction, ...] = ("mute", "kick", "ban")
"""Mildest first."""

FOREVER = datetime(9999, 1, 1, tzinfo=UTC)
"""The end of a sanction that has none."""

ENDLESS = timedelta(days=36_500)
"""The longest length, which stands for `forever` where one is needed, as for a mute."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Restraints:
    """The mute and ban in force against a member on the platform, whoever imposed them."""

    muted_until: datetime | None = None
    banned_until: datetime | None = None
    present: bool = True
    """Whether they are in the community."""
    may_comment: bool = False
    """Whether, though not `present`, they could write there unless restrained."""
    memo: str = ""
    """What a mute would overwrite, in the adapter's own notation. `unmute` gets it back."""
