"""The `doctor` command, which runs every check and prints the table."""

import asyncio
import logging
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from modbot.cli.doctor.key_and_database import check_storage
from modbot.cli.doctor.platforms import check_platforms
from modbot.cli.doctor.providers import check_providers
from modbot.cli.doctor.tianyu import check_tianyu
from modbot.cli.logs import start_logging
from modbot.cli.output import escape_controls
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.load import load_config
from modbot.config.warnings import warnings_about
from modbot.moderation.state.communities import CommunityDirectory
from modbot.values.checks import Check

_COLOURS = {"ok": "green", "warn": "yellow", "fail": "bold red"}
_UNWRAPPED = 1000  # Columns. In a pipe or a file, a check stays on one line.


def doctor(path: Path | None) -> None:
    config = load_config(path)
    start_logging("text", logging.WARNING)
    checks = asyncio.run(_examine(config, Clock()))
    _print_table(checks)
    results = Counter(check.result for check in checks)
    print(f"\nPassed: {results['ok']}. Warnings: {results['warn']}. Failed: {results['fail']}.")
    if results["fail"]:
        sys.exit(1)


async def _examine(config: Config, clock: Clock) -> list[Check]:
    storage, communities = await check_storage(config)
    platforms, providers, tianyu = await asyncio.gather(
        check_platforms(communities, clock),
        check_providers(config, clock),
        check_tianyu(config, clock),
    )
    settings = [Check("config", "settings", "warn", each) for each in warnings_about(config)]
    settings += _check_stored_settings(communities)
    return [*settings, *platforms, *storage, *providers, *tianyu]


def _check_stored_settings(communities: CommunityDirectory) -> Iterator[Check]:
    for community in sorted({*map(communities.current, communities.known)}):
        if (stored := communities.stored_layer(community)) is None:
            continue
        if stored.problem:
            yield Check(community, "chat settings", "warn", stored.problem)
        elif stored.document:
            detail = f"They set {', '.join(stored.document)}. See `modbot config {community}`."
            yield Check(community, "chat settings", detail=detail)


def _print_table(checks: Sequence[Check]) -> None:
    titles = ("Result", "What", "Check", "Finding, or the fix")
    table = Table(*(Column(title, overflow="fold") for title in titles), box=None, pad_edge=False)
    for check in checks:
        # `Text`, because a community's name must not be read as markup.
        cells = (Text(escape_controls(cell)) for cell in (check.subject, check.topic, check.detail))
        table.add_row(Text(check.result, _COLOURS[check.result]), *cells)
    console = Console(width=None if sys.stdout.isatty() else _UNWRAPPED)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))
