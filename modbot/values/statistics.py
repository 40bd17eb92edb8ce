"""The counts that a report shows, from the store or from a scan."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date, timedelta


@dataclass(frozen=True, slots=True, kw_only=True)
class Statistics:
    """The counts for one report, filled in while counting. None holds a member's text."""

    title: str
    is_scan: bool = False
    cases: Counter[tuple[date, str]] = field(default_factory=Counter)
    """By day and label."""
    fired: Counter[str] = field(default_factory=Counter)
    """Cases by rule. `overturned` is by rule too."""
    overturned: Counter[str] = field(default_factory=Counter)
    waits: dict[str, list[timedelta]] = field(default_factory=dict)
    """How long each appeal waited, or has waited so far, by its status."""
    providers: Counter[tuple[str, str]] = field(default_factory=Counter)
    """By provider, and `calls`, `failures` or `skipped`."""
