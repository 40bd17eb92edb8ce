"""`modbot check`."""

import asyncio
import contextlib
from collections.abc import Iterator
from pathlib import Path

from modbot.cli.outcome import Outcome, outcome_of
from modbot.cli.output import escape_controls, print_error, print_json
from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.load import load_config
from modbot.config.scope import Scope
from modbot.errors import InputError
from modbot.judging.judge import Judge
from modbot.plugins.tracebacks import tracebacks_shown
from modbot.values.decisions import Decision, Finding


def policy_config(path: Path | None) -> Config:
    """Read only what judges a text, so that no platform's token has to be set."""
    return load_config(
        path, ignore={"platforms", "serve", "dashboard", "verification", "monitoring"}
    )


def check(
    text: str,
    path: Path | None,
    *,
    as_json: bool,
    posts: int,
    community: str | None,
    room: str | None,
) -> None:
    config, clock = policy_config(path), Clock()

    async def work() -> Outcome:
        scope = await _scope_of(config, community, [room] if room else [])
        async with contextlib.aclosing(Judge(clock, print_error)) as judge:
            return await outcome_of(judge, scope, text, clock.now(), posts)

    with tracebacks_shown():
        outcome = asyncio.run(work())
    if as_json:
        print_json(outcome.as_object(text))
    else:
        print("\n".join(map(escape_controls, _explain(outcome.decision))))


async def _scope_of(config: Config, typed: str | None, rooms: list[str]) -> Scope:
    if typed is None:
        if rooms:
            raise InputError("--room needs its community, as in --community discord:123")
        return config.scope()
    # Only now, since importing the store takes longer than a check.
    from modbot.cli.database import community_option, opened_store, stored_communities

    community = community_option(typed) or ""
    if not config.has_database:
        return config.scope([community], rooms)
    async with opened_store(config) as store:
        return (await stored_communities(config, store)).scope(community, rooms)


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
