"""One entry of a chat export, and the fields that tables and JSON Lines have in common."""

import contextlib
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

from modbot.cli.scan.times import DAY, SECOND, TimeFormat, parse_time
from modbot.errors import InputError
from modbot.values.chat import Attachment, ContentKind, Link, Member, Room

Reject = Callable[[int, str], None]
"""Takes the position of an entry that cannot be read, and the cause. The rest go on."""

Record = tuple[int, dict[str, str]]
"""A line's number, and its fields by their plain names."""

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


@dataclass(frozen=True, slots=True, kw_only=True)
class ExportRow:
    """A message, or with `joins` a member's arrival."""

    position: int
    """Its line, or in a JSON export its id."""
    text: str = ""
    links: tuple[Link, ...] = ()
    attachments: tuple[Attachment, ...] = ()
    contains: tuple[ContentKind, ...] = ()
    mentions: tuple[str, ...] = ()
    author: Member | None = None
    at: datetime | None = None
    precision: timedelta = DAY
    """How far `at` may be from the true time."""
    album: str | None = None
    forwarded: bool = False
    community: str = "console:scan"
    room: Room = Room(id="scan")  # noqa: RUF009
    joins: bool = False


def plain_name(name: str) -> str:
    """A column's or a key's name, without case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())


def rows_from(records: Callable[[Reject], Iterator[Record]], reject: Reject) -> Iterator[ExportRow]:
    """Read a table or JSON Lines. The first of two passes learns how its times are written."""
    times = TimeFormat.of(_times(records(lambda position, problem: None)))
    if times.doubt:
        reject(times.doubt[0], f"{times.doubt[1]}. The rows are judged without their times")
    for position, fields in records(reject):
        author = _first(fields, AUTHOR_NAMES)
        if re.fullmatch(r"\d[.,]\d+E\+\d+", author, re.IGNORECASE):
            reject(
                position,
                f"a spreadsheet has rounded the author's id to {author}; export it as text",
            )
            continue
        row = ExportRow(
            position=position,
            text=next(fields[name] for name in TEXT_NAMES if name in fields),
            author=Member(id=author, name=_first(fields, NICKNAME_NAMES)) if author else None,
        )
        time = "" if times.doubt else _time_in(fields)
        yield with_time(row, time, reject, times) if time else row


def with_time(
    row: ExportRow, text: str, reject: Reject, times: TimeFormat | None = None
) -> ExportRow:
    """A time that cannot be read is named, and costs the row only its time."""
    try:
        at = parse_time(text, times.order if times else None)
    except ValueError as error:
        reject(row.position, f"{error}. The row is judged without it")
        return row
    return replace(row, at=at, precision=times.precision_of(text, at) if times else SECOND)


def _times(records: Iterator[Record]) -> Iterator[tuple[int, str]]:
    with contextlib.suppress(InputError):  # The second pass raises it, after the rows before it.
        yield from ((position, time) for position, fields in records if (time := _time_in(fields)))


def _time_in(fields: dict[str, str]) -> str:
    time = _first(fields, TIME_NAMES)
    if fields.get("date") and re.fullmatch(r"\d\d?:\d\d.*", time):
        time = f"{fields['date'].strip()} {time}"
    return time if _first(fields, AUTHOR_NAMES) else ""


def _first(fields: dict[str, str], names: tuple[str, ...]) -> str:
    return next((fields[name].strip() for name in names if fields.get(name, "").strip()), "")
