"""One thing done, as it waits for its line in the log room."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from modbot.values.cases import Remark


@dataclass(frozen=True, slots=True, kw_only=True)
class LogEntry:
    """What was done, and by whom. Its case says to whom, so it holds nothing of the member."""

    what: str
    """The name of an action or a decision. Its sentence is `logged.NAME`."""
    at: datetime
    case: int | None = None
    length: timedelta | None = None
    by: Remark | None = None
    rule: str = ""
    """Empty where a moderator did it, or where it only followed, as the end of a mute does."""
    shadow: bool = False
    detail: str = ""
    """Which setting was changed, and how."""
