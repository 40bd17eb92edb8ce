"""The verdict that a flag gives, and the verdicts that a false positive covers."""

from dataclasses import replace

from modbot.values.verdicts import Verdict

MODERATORS = "moderators"
"""The library that rules see a flagged text or image come from."""


def flagged(reason: str) -> Verdict:
    """The verdict of a moderator."""
    verdict = Verdict.block("Custom", sub_label="Flagged", reason=reason)
    return replace(verdict, source=MODERATORS, source_kind="library")


def covered_by_overturning(verdict: Verdict) -> set[str]:
    """Overturning a Block covers the same finding as a Review too, and not the other way."""
    return {identity(verdict), identity(replace(verdict, suggestion="Review"))}


def identity(verdict: Verdict) -> str:
    source = verdict.source if verdict.source_kind != "provider" else ""
    return f"{verdict.source_kind} {source} {verdict.full_label} {verdict.suggestion}"
