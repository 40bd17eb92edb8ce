"""`modbot check`."""

import asyncio
import contextlib
from collections.abc import Iterator
from pathlib import Path

from modbot.cli.outcome import Outcome, outcome_of
from modbot.cli.output import escape_controls, print_error, print_json
from modbot.clock import Clock
from modbot.config.load import Config, load_config
from modbot.judging.judge import Judge
from modbot.values.decisions import Decision, Finding


def policy_config(path: Path | None) -> Config:
    """Read only what judges a text, so that no platform's token has to be set."""
    return load_config(path, ignore={"platforms", "serve", "verification", "monitoring"})


def check(text: str, path: Path | None, *, as_json: bool, posts: int) -> None:
    config, clock = policy_config(path), Clock()

    async def work() -> Outcome:
        async with contextlib.aclosing(Judge(clock, print_error)) as judge:
            return await outcome_of(judge, config.scope(), text, clock.now(), posts)

    outcome = asyncio.run(work())
    if as_json:
        print_json(outcome.as_object(text))
    else:
        print("\n".join(map(escape_controls, _explain(outcome.decision))))


def actions_of(decision: Decision) -> str:
    return ", ".join(map(str, decision.orders)) or "none"


def _explain(decision: Decision) -> Iterator[str]:
    verdict = decision.verdict
    yield f"Verdict: {verdict.suggestion} ({verdict.full_label}, score {verdict.score})"
    yield f"Rule:    {decision.rule or 'none acts'}"
    shadow = " (shadow mode: only recorded)" if decision.shadow else ""
    yield f"Actions: {actions_of(decision)}{shadow if decision.rule else ''}"
    if decision.strikes:
        yield f"Strikes: {decision.strikes}"
    yield "Why:" if decision.findings else "Why:     no provider, library or detector objects"
    for finding in decision.findings:
        yield f"  {_reason(finding)}"


def _reason(finding: Finding) -> str:
    verdict = finding.verdict
    found = f"{verdict.source_kind} {verdict.source} says {verdict.suggestion} {verdict.full_label}"
    grounds = f" ({verdict.grounds})" if verdict.grounds else ""
    if verdict.is_of_rule:
        found, grounds = verdict.reason, ""
    if finding.rule is None:
        return f"{found}{grounds}; no rule matches"
    if finding.shadow:
        return f"{found}{grounds}; rule {finding.rule} matches, in shadow mode"
    return f"{found}{grounds}; rule {finding.rule} {'acts' if finding.acts else 'lets it through'}"
