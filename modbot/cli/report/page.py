"""The report's sections. Every value passes through `escape`, and the page runs no script."""

from collections.abc import Iterable, Sequence
from datetime import timedelta
from html import escape
from importlib.resources import files
from statistics import median_low

from modbot.cli.report.chart import chart
from modbot.text.durations import split_duration
from modbot.values.statistics import Statistics

_MOST_RULES = 15
_NOTHING = '<p class="axis">None.</p>'


def page(statistics: Statistics) -> str:
    sections = {
        f"Cases over time: {statistics.fired.total():,}": chart(statistics.cases)
        if statistics.cases
        else _NOTHING,
        "The busiest rules": _rules(statistics),
        **({} if statistics.is_scan else {"Appeals": _appeals(statistics)}),
        "Providers": _providers(statistics),
    }
    body = "\n".join(
        f"<section><h2>{name}</h2>\n{html}</section>" for name, html in sections.items()
    )
    return f"""<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>modbot: {escape(statistics.title)}</title>
<style>{(files(__package__) / "page.css").read_text("utf-8")}</style>
<h1>modbot <small>{escape(statistics.title)}</small></h1>
<main>
{body}
</main>
</html>
"""


def _rules(statistics: Statistics) -> str:
    busiest = statistics.fired.most_common(_MOST_RULES)
    if statistics.is_scan:
        return _table(("Rule", "Fired"), busiest)
    wrong = statistics.overturned
    rows = ((rule, fired, wrong[rule], f"{wrong[rule] / fired:.0%}") for rule, fired in busiest)
    return _table(("Rule", "Fired", "Overturned", "Rate"), rows)


def _appeals(statistics: Statistics) -> str:
    rows = (
        (status.title(), len(waits), _short(median_low(waits)), _short(max(waits)))
        for status in ("open", "accepted", "rejected")
        if (waits := statistics.waits.get(status))
    )
    return _table(("Status", "Appeals", "Median wait", "Longest"), rows)


def _providers(statistics: Statistics) -> str:
    names = sorted({name for name, _ in statistics.providers})
    kinds = ("calls", "failures", "skipped")
    rows = ((name, *(statistics.providers[name, kind] for kind in kinds)) for name in names)
    return _table(("Provider", "Calls", "Failures", "Skipped under load"), rows)


def _short(length: timedelta) -> str:
    return " ".join(
        f"{amount}{unit}" for amount, unit in split_duration(max(length, timedelta()))[:2]
    )


def _table(heads: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def cell(value: object) -> str:
        return f"<td>{value:,}</td>" if isinstance(value, int) else f"<td>{escape(str(value))}</td>"

    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>\n" for row in rows)
    head = "".join(f'<th scope="col">{name}</th>' for name in heads)
    return f"<table><tr>{head}</tr>\n{body}</table>" if body else _NOTHING
