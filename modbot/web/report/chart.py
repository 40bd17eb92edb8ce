"""Cases over time, as the sizes of stacked bars."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta

_MOST_BARS = 45
_COLOURS = 6  # As in report.css. The last is for all the rarer labels together.


@dataclass(frozen=True, slots=True, kw_only=True)
class Chart:
    """The bars, each with its cases by label."""

    labels: Counter[str]
    """Each one's total, in the order of their colours."""
    bars: dict[date, Counter[str]]
    """By their first day."""
    days_in_bar: int
    tallest: int
    first: date
    last: date


def chart_of(cases: Counter[tuple[date, str]], other_labels: str) -> Chart:
    first, last = min(day for day, _ in cases), max(day for day, _ in cases)
    width = math.ceil(((last - first).days + 1) / _MOST_BARS)
    totals: Counter[str] = Counter()
    for (_, label), count in cases.items():
        totals[label] += count
    named = dict(totals.most_common(_COLOURS - (len(totals) > _COLOURS)))
    bars: list[Counter[str]] = [Counter() for _ in range((last - first).days // width + 1)]
    for (day, label), count in cases.items():
        bars[(day - first).days // width][label if label in named else other_labels] += count
    return Chart(
        labels=Counter(named) + Counter({other_labels: totals.total() - sum(named.values())}),
        bars={first + timedelta(days=index * width): bar for index, bar in enumerate(bars)},
        days_in_bar=width,
        tallest=max(bar.total() for bar in bars),
        first=first,
        last=last,
    )
