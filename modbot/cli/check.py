"""`modbot check` and `modbot scan`."""

import asyncio
import contextlib
import functools
import sys
from collections import Counter
from collections.abc import AsyncIterator, Iterator
from itertools import islice
from pathlib import Path

from modbot.cli.output import inert, print_json
from modbot.clock import Clock
from modbot.config.load import Config, load_config
from modbot.exports.rows import Row, read_rows
from modbot.judging.judge import Judge
from modbot.judging.trial import try_text
from modbot.values.decisions import Decision, Finding

_AT_ONCE = 64
_UNUSED_KEYS = {"platforms", "serve"}


def check(text: str, path: Path | None, *, as_json: bool) -> None:
    config = load_config(path, ignore=_UNUSED_KEYS)

    async def work() -> None:
        async for _, decision in _decide(config, iter([Row(1, text)])):
            if as_json:
                _print_object(text, decision)
            else:
                print("\n".join(map(inert, _explain(decision))))

    asyncio.run(work())


def scan(file: Path, path: Path | None, *, as_json: bool) -> None:
    config = load_config(path, ignore=_UNUSED_KEYS)
    by_rule: Counter[str | None] = Counter()
    rejected: list[str] = []

    def reject(problem: str) -> None:
        rejected.append(problem)
        print(problem, file=sys.stderr)

    async def work() -> None:
        async for row, decision in _decide(config, read_rows(file, reject)):
            by_rule[decision.rule] += 1
            if as_json:
                _print_object(row.text, decision)
            elif decision.rule:
                outcome = f"{decision.rule} ({decision.verdict.full_label}): {_actions(decision)}"
                print(inert(f"{row.line}: {outcome}: {row.text}"))

    asyncio.run(work())
    _summarise(by_rule, len(rejected), as_json=as_json)
    if rejected:
        sys.exit(2)


async def _decide(config: Config, rows: Iterator[Row]) -> AsyncIterator[tuple[Row, Decision]]:
    alert_once = functools.cache(functools.partial(print, file=sys.stderr))
    clock, scope = Clock(), config.scope()
    async with contextlib.aclosing(Judge(clock, alert_once)) as judge:
        while batch := list(islice(rows, _AT_ONCE)):
            trials = (try_text(judge, scope, row.text, clock.now()) for row in batch)
            decisions = await asyncio.gather(*trials)
            for pair in zip(batch, decisions, strict=True):
                yield pair


def _print_object(text: str, decision: Decision) -> None:
    verdict = decision.verdict
    print_json(
        {
            "text": text,
            "Label": verdict.label,
            "SubLabel": verdict.sub_label,
            "Suggestion": verdict.suggestion,
            "Score": verdict.score,
            "Keywords": verdict.keywords,
            "rule": decision.rule,
            "actions": [order.name for order in decision.orders],
        }
    )


def _explain(decision: Decision) -> Iterator[str]:
    verdict = decision.verdict
    yield f"Verdict: {verdict.suggestion} ({verdict.full_label}, score {verdict.score})"
    yield f"Rule:    {decision.rule or 'none acts'}"
    shadow = " (shadow mode: only recorded)" if decision.shadow else ""
    yield f"Actions: {_actions(decision)}{shadow if decision.rule else ''}"
    if decision.strikes:
        yield f"Strikes: {decision.strikes}"
    yield "Why:" if decision.findings else "Why:     no provider, library or detector objects"
    for finding in decision.findings:
        yield f"  {_reason(finding)}"


def _reason(finding: Finding) -> str:
    verdict = finding.verdict
    found = f"{verdict.source_kind} {verdict.source} says {verdict.suggestion} {verdict.full_label}"
    grounds = f" ({verdict.grounds})" if verdict.grounds else ""
    if finding.rule is None:
        return f"{found}{grounds}; no rule matches"
    if finding.shadow:
        return f"{found}{grounds}; rule {finding.rule} matches, in shadow mode"
    return f"{found}{grounds}; rule {finding.rule} {'acts' if finding.acts else 'lets it through'}"


def _actions(decision: Decision) -> str:
    return ", ".join(map(str, decision.orders)) or "none"


def _summarise(by_rule: Counter[str | None], rejected: int, *, as_json: bool) -> None:
    total = by_rule.total()
    lines = [f"Messages: {total}. Acted on: {total - by_rule[None]}."]
    lines += [f"  {rule}: {count}" for rule, count in by_rule.most_common() if rule]
    lines += [f"Lines that could not be read: {rejected}."] if rejected else []
    print("\n".join(lines), file=sys.stderr if as_json else sys.stdout)
