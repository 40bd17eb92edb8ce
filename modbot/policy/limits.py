"""The ranges that conditions name: of age, of a count, and of the time of day."""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, Any, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, PlainValidator

from modbot.text.durations import parse_duration

_DAY = 24 * 60
_TIME = r"\s*([01]?[0-9]|2[0-3]|24(?=:00)):([0-5][0-9])\s*"


@dataclass(frozen=True, slots=True)
class AgeLimit:
    """`under 7d` or `over 30d`."""

    length: timedelta
    over: bool

    def admits(self, age: timedelta | None) -> bool:
        # An unknown age is not a new one: Telegram gives none for members who came before the bot.
        return (age is None or age >= self.length) == self.over

    def covers(self, other: Self) -> bool:
        wider = self.length <= other.length if self.over else self.length >= other.length
        return self.over == other.over and wider


def _age_limit(value: Any) -> AgeLimit:
    side, length = re.findall(r"(?is)^\s*(under|over|<=?|>=?|)(.*)", str(value))[0]
    return AgeLimit(parse_duration(length), over=side.lower() in ("over", ">", ">="))


@dataclass(frozen=True, slots=True)
class CountLimit:
    """`under 5` or `over 100`. The number itself is neither."""

    count: int
    over: bool

    def admits(self, count: int) -> bool:
        return count > self.count if self.over else count < self.count

    def covers(self, other: Self) -> bool:
        wider = self.count <= other.count if self.over else self.count >= other.count
        return self.over == other.over and wider


def _count_limit(value: Any) -> CountLimit:
    found = re.fullmatch(r"(?i)\s*(under|over|<=?|>=?)\s*([0-9]{1,9})\s*", str(value))
    if found is None:
        raise ValueError("expected `under` or `over` and a number, such as `under 5`")
    side = found[1].lower()
    count = int(found[2]) + {"<=": 1, ">=": -1}.get(side, 0)
    return CountLimit(count, over=side in ("over", ">", ">="))


@dataclass(frozen=True, slots=True)
class HourRange:
    """`23:00-07:00`, in minutes since midnight. It takes in its start, and not its end."""

    start: int
    length: int

    def admits(self, local: datetime) -> bool:
        return (local.hour * 60 + local.minute - self.start) % _DAY < self.length

    def covers(self, other: Self) -> bool:
        offset = (other.start - self.start) % _DAY
        return self.length == _DAY or offset + other.length <= self.length

    def __str__(self) -> str:
        ends = (self.start, (self.start + self.length) % _DAY or _DAY)
        return "-".join(f"{minutes // 60:02}:{minutes % 60:02}" for minutes in ends)


def _hour_range(value: Any) -> HourRange:
    found = re.fullmatch(f"{_TIME}[-–—]{_TIME}", str(value))
    if found is None:
        raise ValueError('expected two times on the 24-hour clock, such as "23:00-07:00"')
    start, end = (int(found[at]) * 60 + int(found[at + 1]) for at in (1, 3))
    if start == end:
        raise ValueError("it starts and ends at the same time; for all day, leave `hours` out")
    return HourRange(start % _DAY, (end - start) % _DAY or _DAY)


def _zone_name(typed: str) -> str:
    # From the list, since only some file systems would find `europe/berlin`.
    wanted = typed.strip().replace(" ", "_").casefold()
    names = sorted(available_timezones())
    for name in names:
        if name.casefold() == wanted:
            return ZoneInfo(name).key
    cities = (name for name in names if name.casefold().endswith(f"/{wanted}"))
    example = next(cities, "Europe/Berlin")
    raise ValueError(f"unknown time zone '{typed}'; expected a name such as {example}")


Age = Annotated[AgeLimit, PlainValidator(_age_limit, json_schema_input_type=str)]
Count = Annotated[CountLimit, PlainValidator(_count_limit, json_schema_input_type=str)]
Hours = Annotated[HourRange, PlainValidator(_hour_range, json_schema_input_type=str)]
ZoneName = Annotated[str, AfterValidator(_zone_name)]
