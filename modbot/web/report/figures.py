"""`Statistics` as the chart and the tables that `templates/report_sections.html` draws."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from statistics import median_low

from modbot.config.locales.catalogue import Catalogue
from modbot.text.durations import split_duration
from modbot.values.statistics import Statistics
from modbot.web.report.chart import Chart, chart_of

_MOST_RULES = 15


@dataclass(frozen=True, slots=True)
class Table:
    """One table. Its title and its heads are keys of the catalogue's section `statistics`."""

    title: str
    heads: Sequence[str]
    rows: Sequence[Sequence[str | int]]


@dataclass(frozen=True, slots=True, kw_only=True)
class Figures:
    """All that a report shows."""

    title: str
    total: int
    chart: Chart | None
    tables: Sequence[Table]


def figures_of(statistics: Statistics, words: Catalogue, *, with_providers: bool = True) -> Figures:
    tables = [_rules(statistics)]
    if not statistics.is_scan:
        tables.append(_appeals(statistics, words))
    if with_providers:
        tables.append(_providers(statistics))
    others = words.text("statistics.other_labels")
    return Figures(
        title=statistics.title,
        total=statistics.fired.total(),
        chart=chart_of(statistics.cases, others) if statistics.cases else None,
        tables=tables,
    )


def _rules(statistics: Statistics) -> Table:
    busiest = statistics.fired.most_common(_MOST_RULES)
    if statistics.is_scan:
        return Table("rules", ("rule", "fired"), busiest)
    wrong = statistics.overturned
    rows = [(rule, fired, wrong[rule], f"{wrong[rule] / fired:.0%}") for rule, fired in busiest]
    return Table("rules", ("rule", "fired", "overturned", "rate"), rows)


def _appeals(statistics: Statistics, words: Catalogue) -> Table:
    def short(length: timedelta) -> str:
        parts = split_duration(max(length, timedelta()))[:2]
        return " ".join(words.text(f"statistics.{unit}", n=amount) for amount, unit in parts)

    rows = [
        (
            words.text(f"statistics.{status}"),
            len(waits),
            short(median_low(waits)),
            short(max(waits)),
        )
        for status in ("open", "accepted", "rejected")
        if (waits := statistics.waits.get(status))
    ]
    return Table("appeals", ("status", "number", "median", "longest"), rows)


def _providers(statistics: Statistics) -> Table:
    names = sorted({name for name, _ in statistics.providers})
    kinds = ("calls", "failures", "skipped")
    rows: list[list[str | int]] = [
        [name, *(statistics.providers[name, kind] for kind in kinds)] for name in names
    ]
    return Table("providers", ("provider", *kinds), rows)
