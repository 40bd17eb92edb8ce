"""Lengths of time, as people write them."""

import re
from datetime import timedelta

_UNITS = {
    spelling: seconds
    for seconds, spellings in {
        1: "s sec secs second seconds",
        60: "m min mins minute minutes",
        3600: "h hr hrs hour hours",
        86400: "d day days",
        604800: "w week weeks",
    }.items()
    for spelling in spellings.split()
}
_PART = re.compile(r"(\d{1,9}(?:\.\d{1,9})?)\s*([a-z]+)[\s,]*")
_LONGEST_YEARS = 100


def parse_duration(text: str) -> timedelta:
    """Read `90m`, `1h30m` or `2 days`. Raises `ValueError` with the cause."""
    typed = text.strip().lower()
    parts = _PART.findall(typed)
    if re.fullmatch(r"[\d.]+", typed):
        raise ValueError(f"{typed} needs a unit, such as {typed}m, {typed}h or {typed}d")
    if not parts or _PART.sub("", typed) or any(unit not in _UNITS for _, unit in parts):
        raise ValueError("expected a length of time such as 30s, 90m, 1h30m, 2d or 1w")
    seconds = sum(float(amount) * _UNITS[unit] for amount, unit in parts)
    if not 0 < seconds <= _LONGEST_YEARS * 365 * 86400:
        raise ValueError(f"a length of time must be above zero and within {_LONGEST_YEARS} years")
    return timedelta(seconds=seconds)


def split_duration(length: timedelta) -> list[tuple[int, str]]:
    """Return the whole days, hours, minutes and seconds that are not zero: `[(1, "h")]`."""
    rest = round(length.total_seconds())
    parts = []
    for unit in "dhms":
        amount, rest = divmod(rest, _UNITS[unit])
        if amount:
            parts.append((amount, unit))
    return parts or [(0, "s")]


def format_duration(length: timedelta) -> str:
    """Write a length of time as a config would: `1h30m`."""
    return "".join(f"{amount}{unit}" for amount, unit in split_duration(length))
