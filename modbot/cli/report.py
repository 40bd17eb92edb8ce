"""`modbot report`, which writes `Statistics` as one self-contained HTML page."""

import asyncio
import sys
from datetime import timedelta
from pathlib import Path

from modbot.cli.database import community_option, opened_store, store_config
from modbot.clock import Clock
from modbot.config.locales.catalogue import Catalogue
from modbot.errors import InputError
from modbot.values.statistics import Statistics
from modbot.web.rendering import render
from modbot.web.report.figures import figures_of


def report(path: Path | None, output: Path, days: int, community: str | None) -> None:
    config, now, address = store_config(path), Clock().now(), community_option(community)
    title = f"{address or 'All communities'}, the {days} days to {now:%Y-%m-%d}"

    async def count() -> Statistics:
        async with opened_store(config) as store:
            start = now - timedelta(days=days)
            return await store.read(lambda tx: tx.statistics.since(title, start, now, address))

    write_page(asyncio.run(count()), output)


def write_page(statistics: Statistics, output: Path) -> None:
    words = Catalogue("en")
    page = render("report_file.html", words, figures=figures_of(statistics, words))
    try:
        output.write_text(page, encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"{output}: {error.strerror}") from None
    print(f"Wrote {output}.", file=sys.stderr)
