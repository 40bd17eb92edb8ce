"""`modbot scan FILE`."""

import asyncio
import codecs
import contextlib
import functools
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from datetime import timedelta
from pathlib import Path
from typing import TextIO

from rich.console import Console
from rich.progress import Progress

from modbot.cli.check import actions_of, policy_config
from modbot.cli.outcome import Outcome
from modbot.cli.output import escape_controls, print_error, print_json
from modbot.cli.report import write_page
from modbot.cli.scan.readers import open_export, read_rows
from modbot.cli.scan.replay import Replay
from modbot.cli.scan.rows import ExportRow
from modbot.cli.scan.times import MINUTE
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.errors import InputError
from modbot.policy.past_cases import outcomes_differ
from modbot.values.decisions import Decision
from modbot.values.statistics import Statistics

_IN_SHADOW = "in shadow, "
_OUT_OF_ORDER = timedelta(minutes=1)


class _Scan:
    """One scan of a file: its replays, its output and its counts."""

    def __init__(
        self, file: Path, config: Config, old: Config | None, *, as_json: bool, posts: int
    ) -> None:
        self._file, self._as_json = file, as_json
        alert_once = functools.cache(print_error)
        self._replays = [Replay(each, alert_once, posts) for each in (config, old) if each]
        self.statistics = Statistics(title=f"Scan of {file.name}", is_scan=True)
        self._today = Clock().now().date()
        self.counts: Counter[str] = Counter()
        self._shadow_rules: Counter[str] = Counter()
        self._previous: ExportRow | None = None

    def reject(self, position: int, problem: str) -> None:
        self.counts["rejected"] += 1
        print_error(escape_controls(f"{self._file}:{position}: {problem}"))

    async def run(self, rows: Iterator[ExportRow], advance: Callable[[], None]) -> None:
        async with contextlib.AsyncExitStack() as exits:
            for replay in self._replays:
                exits.push_async_callback(replay.aclose)
            for batch in _batches(rows, min(replay.at_once for replay in self._replays)):
                outcomes = [await replay.decide(batch) for replay in self._replays]
                for row, new, *old in zip(batch, *outcomes, strict=True):
                    self._record(row, new, old[0].decision if old else None)
                advance()
        for (_, provider, kind), count in self._replays[0].judge.chain.usage.unsaved.items():
            self.statistics.providers[provider, kind] += count

    def _record(self, row: ExportRow, outcome: Outcome, old: Decision | None) -> None:
        decision = outcome.decision
        self.counts["messages"] += not row.joins
        self.counts["coarse"] += bool(row.at) and row.precision >= MINUTE
        before, self._previous = self._previous, row
        if before and before.at and row.at and before.room == row.room:
            self.counts["backwards"] += before.at - row.at > _OUT_OF_ORDER
        in_shadow = [each for each in decision.findings if each.shadow and each.acts]
        self._shadow_rules.update({each.rule for each in in_shadow if each.rule})
        if decision.rule and not decision.shadow:
            self.statistics.fired[decision.rule] += 1
            self.statistics.cases[
                row.at.date() if row.at else self._today, decision.verdict.label
            ] += 1
        if old is not None:
            if outcomes_differ(old, decision):
                self.counts["changed"] += 1
                print_change(row.position, row.text, old, outcome, as_json=self._as_json)
        elif self._as_json and not row.joins:
            print_json(outcome.as_object(row.text))
        elif decision.rule and not self._as_json:
            result = f"{decision.rule} ({decision.verdict.full_label}): {actions_of(decision)}"
            line = f"{row.position}: {_IN_SHADOW * decision.shadow}{result}: {row.text}"
            print(escape_controls(line))

    def summary(self) -> Iterator[str]:
        yield f"Messages: {self.counts['messages']}. Acted on: {self.statistics.fired.total()}."
        yield from (f"  {rule}: {count}" for rule, count in self.statistics.fired.most_common())
        yield from (
            f"  {_IN_SHADOW}{rule}: {count}" for rule, count in self._shadow_rules.most_common()
        )
        for (provider, kind), count in self.statistics.providers.items():
            if kind == "failures":
                yield f"Texts that {provider} failed on, and left to the next provider: {count}."
        if count := self.counts["backwards"]:
            yield f"Rows older than the one before: {count}. For the ladder, sort oldest first."
        if count := self.counts["coarse"]:
            yield f"Rows whose times are too coarse to tell a flood or a raid by: {count}."
        if len(self._replays) > 1:
            yield f"Decisions that would change: {self.counts['changed']}."
        if self.counts["rejected"]:
            yield f"Entries that could not be read in full: {self.counts['rejected']}."


def scan(
    file: Path,
    path: Path | None,
    *,
    as_json: bool,
    posts: int,
    against: Path | None,
    report: Path | None,
    encoding: str | None,
) -> None:
    _check_encoding(encoding)
    if report and report.resolve() == file.resolve():
        raise InputError(f"--report would overwrite {file}; name another file.")
    config, old = policy_config(path), policy_config(against) if against else None
    work = _Scan(file, config, old, as_json=as_json, posts=posts)
    with open_export(file, encoding) as text, _progress(text, file) as advance:
        asyncio.run(work.run(read_rows(text, file, work.reject), advance))
    print("\n".join(work.summary()), file=sys.stderr if as_json else sys.stdout)
    if report:
        write_page(work.statistics, report)
    if work.counts["rejected"]:
        sys.exit(2)


def print_change(
    position: int | str, text: str, old: Decision, new: Outcome, *, as_json: bool
) -> None:
    if as_json:
        was = {"rule": old.rule, "actions": [order.name for order in old.orders]}
        print_json(new.as_object(text) | {"was": was})
    else:
        print(
            escape_controls(f"{position}: {_described(old)} → {_described(new.decision)}: {text}")
        )


def _described(decision: Decision) -> str:
    if decision.rule is None or decision.shadow:
        return "nothing"
    return f"{actions_of(decision)} ({decision.rule}, strikes {decision.strikes})"


def _batches(rows: Iterator[ExportRow], size: int) -> Iterator[list[ExportRow]]:
    """Group the rows. Those before a fault in the file are yielded before it is raised."""
    batch: list[ExportRow] = []
    try:
        for row in rows:
            batch.append(row)
            if len(batch) == size:
                yield batch
                batch = []
    except InputError:
        yield batch
        raise
    yield batch


def _check_encoding(encoding: str | None) -> None:
    try:
        "".encode(codecs.lookup(encoding or "utf-8").name)
    except LookupError:
        raise InputError(f"--encoding: unknown encoding '{encoding}'; try gbk or cp1251") from None


@contextlib.contextmanager
def _progress(text: TextIO, file: Path) -> Iterator[Callable[[], None]]:
    """A bar on a terminal's standard error, by how much of the file has been read."""
    console = Console(stderr=True, soft_wrap=True)
    shown = Progress(
        console=console,
        transient=True,
        disable=not console.is_terminal,
        redirect_stdout=sys.stdout.isatty(),
    )
    with shown:
        bar = shown.add_task("Scanning", total=file.stat().st_size or None)
        yield lambda: shown.update(bar, completed=text.buffer.tell())
