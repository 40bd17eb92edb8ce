"""The times in an export: how they are written, and how exact they are."""

import contextlib
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, time, timedelta
from typing import Literal, Self

DateOrder = Literal["day first", "month first"]

SECOND, MINUTE, DAY = timedelta(seconds=1), timedelta(minutes=1), timedelta(days=1)

_EXAMPLE = "write it like 2026-01-31 18:30:05"
_NAMED_MONTH = [
    f"{day} {clock}"
    for day in ("%d-%b-%y", "%d %b %Y", "%d %B %Y")
    for clock in ("%I:%M %p", "%I:%M:%S %p", "%H:%M", "%H:%M:%S")
]
_SINCE_1970 = re.compile(r"\d{9,13}(\.\d+)?")
_WITH_SECONDS = re.compile(r":\d\d:\d\d")
# DiscordChatExporter and spreadsheets write a time as their user's locale does.
_NUMERIC = re.compile(
    r"(?P<first>\d{1,4})(?P<mark>[./-]) ?(?P<middle>\d\d?)(?P=mark) ?(?P<last>\d{1,4})"
    r"(?:\.| г\.)?,?"
    r"(?:[ t](?P<before>上午|下午|오전|오후)? ?(?P<hour>\d\d?)[:.](?P<minute>\d\d)"
    r"(?:[:.](?P<second>\d\d)(?:[.,]\d+)?)? ?(?:(?P<after>[ap])\.? ?m\.?)?"
    r" ?(?:utc|gmt|z)?(?P<offset>[+-]\d\d:?\d\d)?)?"
)
_AFTERNOON = ("p", "下午", "오후")


@dataclass(frozen=True, slots=True)
class TimeFormat:
    """What the times of a whole file show, and no one of them does."""

    order: DateOrder | None = None
    precision: timedelta = SECOND
    doubt: tuple[int, str] | None = None
    """Where and why the order cannot be told."""

    @classmethod
    def of(cls, times: Iterable[tuple[int, str]]) -> Self:
        """Work it out from each time and its position."""
        proofs: dict[DateOrder, int] = {}
        unsettled, step, count, distinct = None, int(DAY.total_seconds()), 0, set[str]()
        for position, text in times:
            readings = _readings(text)
            if len(readings) == 1:
                proofs.setdefault(next(iter(readings)), position)
            elif len(set(readings.values())) > 1 and _needs_order(text):
                unsettled = unsettled or (position, text)
            if moment := next(iter(readings.values()), None):
                step = math.gcd(step, moment.hour * 3600 + moment.minute * 60 + moment.second)
                count += 1
                if len(distinct) < 2:
                    distinct.add(text)
        # One time on every row is that of the export, or a placeholder.
        precision = DAY if count > 1 and len(distinct) == 1 else step * SECOND
        if len(proofs) > 1:
            lines = ", and ".join(f"line {n} has the {order}" for order, n in proofs.items())
            return cls(None, precision, (max(proofs.values()), f"{lines}; {_EXAMPLE}"))
        if unsettled and not proofs:
            doubt = f"'{unsettled[1]}' may be day or month first; {_EXAMPLE}"
            return cls(None, precision, (unsettled[0], doubt))
        return cls(next(iter(proofs), None), precision)

    def precision_of(self, text: str, moment: datetime) -> timedelta:
        if moment.time() == time():  # A date alone, or one that a spreadsheet has filled up.
            return DAY
        is_exact = moment.second or _WITH_SECONDS.search(text) or _SINCE_1970.fullmatch(text)
        return self.precision if is_exact else max(self.precision, MINUTE)


def parse_time(text: str, order: DateOrder | None = None) -> datetime:
    """A time without a zone is UTC. Raises `ValueError` for what is no time."""
    readings = _readings(text)
    if not readings:
        raise ValueError(f"'{text[:40]}' is not a time; {_EXAMPLE}")
    return readings[order] if order in readings else next(iter(readings.values()))


def _numeric(text: str) -> re.Match[str] | None:
    return _NUMERIC.fullmatch(" ".join(text.lower().split()))


def _needs_order(text: str) -> bool:
    """With dots the day comes first, unless the file proves otherwise."""
    return bool((found := _numeric(text)) and found["mark"] != ".")


def _readings(text: str) -> dict[DateOrder, datetime]:
    """The time under each order that makes it one."""
    readings = {}
    orders: tuple[DateOrder, ...] = ("day first", "month first")
    for order in orders:
        with contextlib.suppress(ValueError, OverflowError, OSError):
            moment = _parse(text.strip(), order)
            if 1990 < moment.year < 3000:
                readings[order] = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    return readings


def _parse(text: str, order: DateOrder) -> datetime:
    if _SINCE_1970.fullmatch(text):
        return datetime.fromtimestamp(float(text) / (1000 if float(text) > 1e11 else 1), UTC)
    with contextlib.suppress(ValueError):
        return datetime.fromisoformat(text)
    if found := _numeric(text):
        return _numeric_time(found, order)
    for pattern in _NAMED_MONTH:
        with contextlib.suppress(ValueError):
            return datetime.strptime(text, pattern)  # noqa: DTZ007
    raise ValueError(text)


def _numeric_time(found: re.Match[str], order: DateOrder) -> datetime:
    year, month, day = int(found["first"]), int(found["middle"]), int(found["last"])
    if len(found["first"]) < 4:
        year, day = day + 2000 * (day < 100), year
        if order == "month first":
            day, month = month, day
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if half := found["before"] or found["after"]:
        hour = hour % 12 + 12 * (half in _AFTERNOON)
    zone = datetime.strptime(found["offset"], "%z").tzinfo if found["offset"] else UTC
    return datetime(year, month, day, hour, minute, second, tzinfo=zone)
