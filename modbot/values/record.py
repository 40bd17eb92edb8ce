"""A member's record, as plugins read it."""

from dataclasses import dataclass
from datetime import datetime

from modbot.values.cases import Case


@dataclass(frozen=True, slots=True, kw_only=True)
class Record:
    """What the bot has stored about one member in one community."""

    strikes: int = 0
    """Those that have not expired."""
    posts: int = 0
    """Five make a regular."""
    joined_at: datetime | None = None
    """None if the bot did not see them join."""
    cases: tuple[Case, ...] = ()
    """The latest, newest first, without any about self-harm."""
