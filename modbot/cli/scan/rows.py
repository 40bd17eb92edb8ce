"""One entry of a chat export, and the times and authors that entries have in common."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime

from modbot.values.chat import Link, Member, Room

Reject = Callable[[int, str], None]
"""Takes the position of an entry that cannot be read, and the cause. The rest go on."""

TEXT_NAMES = ("text", "content", "message", "body", "comment", "текст", "сообщение", "消息", "内容")
AUTHOR_NAMES = (
    "authorid",
    "userid",
    "fromid",
    "author",
    "user",
    "member",
    "username",
    "from",
    "sender",
)
NICKNAME_NAMES = ("author", "name", "nickname", "username", "from")
TIME_NAMES = ("timestamp", "time", "datetime", "date", "sentat", "createdat")

_NAMED_MONTH = (
    "%d-%b-%y %I:%M %p",
    "%d-%b-%y %I:%M:%S %p",
    "%d %b %Y %H:%M",
    "%d %b %Y %H:%M:%S",
    "%d %B %Y %H:%M",
)
_NUMERIC = re.compile(
    r"(\d{1,4})([./-])(\d\d?)\2(\d{1,4}),?(?:[ T](\d\d?):(\d\d)(?::(\d\d))? ?([ap]m)?)?"
)


@dataclass(frozen=True, slots=True, kw_only=True)
class ExportRow:
    """A message, or with `joins` a member's arrival."""

    position: int
    """Its line, or in a JSON export its id."""
    text: str = ""
    links: tuple[Link, ...] = ()
    mentions: tuple[str, ...] = ()
    author: Member | None = None
    at: datetime | None = None
    community: str = "console:scan"
    room: Room = Room(id="scan")  # noqa: RUF009
    joins: bool = False


def plain_name(name: str) -> str:
    """A column's or a key's name, without case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def row_from(position: int, fields: dict[str, str]) -> ExportRow:
    """Read a line of CSV or JSON Lines, whose names are plain. Raises `ValueError`."""

    def first(names: tuple[str, ...]) -> str:
        return next((fields[name].strip() for name in names if fields.get(name, "").strip()), "")

    author, time = first(AUTHOR_NAMES), first(TIME_NAMES)
    if fields.get("date") and re.fullmatch(r"\d\d?:\d\d.*", time):
        time = f"{fields['date'].strip()} {time}"
    if re.fullmatch(r"\d[.,]\d+E\+\d+", author, re.IGNORECASE):
        raise ValueError(
            f"a spreadsheet has rounded the author's id to {author}; export it as text"
        )
    return ExportRow(
        position=position,
        text=next(fields[name] for name in TEXT_NAMES if name in fields),
        author=Member(id=author, name=first(NICKNAME_NAMES)) if author else None,
        at=parse_time(time) if time and author else None,
    )


def parse_time(text: str) -> datetime:
    """A time without a zone is UTC. Raises `ValueError` for one that can be read in two ways."""
    try:
        moment = _parse_time(text.strip())
    except (OverflowError, OSError):
        moment = None
    if moment is None or not 1990 < moment.year < 3000:
        raise ValueError(f"'{text[:40]}' is not a time; write it like 2026-01-31 18:30:00")
    return moment if moment.tzinfo else moment.replace(tzinfo=UTC)


def _parse_time(text: str) -> datetime | None:
    if re.fullmatch(r"\d{9,13}(\.\d+)?", text):
        return datetime.fromtimestamp(float(text) / (1000 if float(text) > 1e11 else 1), UTC)
    if found := _NUMERIC.fullmatch(text.lower()):
        return _numeric_time(found)
    for pattern in (None, *_NAMED_MONTH):
        try:
            return datetime.strptime(text, pattern) if pattern else datetime.fromisoformat(text)  # noqa: DTZ007
        except ValueError:
            continue
    return None


def _numeric_time(found: re.Match[str]) -> datetime:
    first, month, last = int(found[1]), int(found[3]), int(found[4])
    year, day = (first, last) if len(found[1]) == 4 else (last + 2000 * (last < 100), first)
    if len(found[1]) < 4 and found[2] != ".":  # With dots, the day always comes first.
        if month > 12:
            day, month = month, day
        elif day <= 12 and day != month:
            raise ValueError(
                f"'{found[0]}' may be day or month first; write it like 2026-01-31 18:30"
            )
    hour, minute, second = (int(found[group] or 0) for group in (5, 6, 7))
    hour = hour % 12 + 12 * (found[8] == "pm") if found[8] else hour
    return datetime(year, month, day, hour, minute, second, tzinfo=UTC)
