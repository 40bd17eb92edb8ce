"""The verdict that a flag gives, and the verdicts that a false positive covers."""

from dataclasses import replace

from modbot.values.verdicts import Verdict

MODERATORS = "moderators"
"""The library that rules see a flagged text or image come from."""


def flagged(reason: str) -> Verdict:
    """Return the verdict on content that a moderator has flagged."""
    verdict = Verdict.block("Custom", sub_label="Flagged", reason=reason)
    return replace(verdict, source=MODERATORS, source_kind="library")


def covered_by_overturning(verdict: Verdict) -> set[str]:
    """Return the identities of the verdicts that overturning this one clears.

    Overturning a Block clears the same verdict as a Review too, but not the other way round.
    """
    return {identity(verdict), identity(replace(verdict, suggestion="Review"))}


def identity(verdict: Verdict) -> str:
    """Return the key by which feedback names a verdict. All providers count as one source."""
    source = verdict.source if verdict.source_kind != "provider" else ""
    return f"{verdict.source_kind} {source} {verdict.full_label} {verdict.suggestion}"
