"""`modbot report`."""

import asyncio
import sys
from datetime import timedelta
from pathlib import Path

from modbot.cli.database import community_option, opened_store, store_config
from modbot.cli.report.page import page
from modbot.clock import Clock
from modbot.errors import InputError
from modbot.values.statistics import Statistics


def report(path: Path | None, output: Path, days: int, community: str | None) -> None:
    config, now, address = store_config(path), Clock().now(), community_option(community)
    title = f"{address or 'All communities'}, the {days} days to {now:%Y-%m-%d}"

    async def count() -> Statistics:
        async with opened_store(config) as store:
            start = now - timedelta(days=days)
            return await store.read(lambda tx: tx.statistics.since(title, start, now, address))

    write_page(asyncio.run(count()), output)


def write_page(statistics: Statistics, output: Path) -> None:
    try:
        output.write_text(page(statistics), encoding="utf-8", errors="replace")
    except OSError as error:
        raise InputError(f"{output}: {error.strerror}") from None
    print(f"Wrote {output}.", file=sys.stderr)
