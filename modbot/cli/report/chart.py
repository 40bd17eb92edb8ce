"""Cases over time, as stacked bars made of plain elements, which fit any width."""

import math
from collections import Counter
from datetime import date, timedelta
from html import escape

_MOST_BARS = 45
_COLOURS = 6  # As in page.css. The last is for all the rarer labels together.


def chart(cases: Counter[tuple[date, str]]) -> str:
    first, last = min(day for day, _ in cases), max(day for day, _ in cases)
    width = math.ceil(((last - first).days + 1) / _MOST_BARS)
    totals: Counter[str] = Counter()
    for (_, label), count in cases.items():
        totals[label] += count
    named = [label for label, _ in totals.most_common(_COLOURS - (len(totals) > _COLOURS))]
    labels = named + ["Other labels"] * (len(totals) > len(named))
    bars: list[Counter[str]] = [Counter() for _ in range((last - first).days // width + 1)]
    for (day, label), count in cases.items():
        bars[(day - first).days // width][label if label in named else labels[-1]] += count
    tallest = max(bar.total() for bar in bars)
    drawn = (
        _bar(bar, first + timedelta(days=i * width), labels, tallest) for i, bar in enumerate(bars)
    )
    legend = (
        f'<li><i class="c{i}"></i>{escape(label)} <b>{sum(bar[label] for bar in bars):,}</b></li>'
        for i, label in enumerate(labels)
    )
    each = "a day" if width == 1 else f"in {width} days"
    return f"""<ul class="legend">{"".join(legend)}</ul>
<p class="axis">{tallest:,} {each}</p>
<div class="bars" role="img" aria-label="Cases from {first} to {last}">{"".join(drawn)}</div>
<p class="axis ends"><span>{first}</span><span>{last}</span></p>"""


def _bar(bar: Counter[str], day: date, labels: list[str], tallest: int) -> str:
    present = [(i, label) for i, label in enumerate(labels) if bar[label]]
    parts = (
        f'<i class="c{i}" style="height:{bar[label] / tallest:.2%}"></i>' for i, label in present
    )
    hint = ", ".join(f"{label} {bar[label]}" for _, label in present) or "none"
    return f'<div title="{day}: {escape(hint)}">{"".join(parts)}</div>'
