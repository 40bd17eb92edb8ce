"""The answer of a service that lists findings, but names no overall one."""

from collections.abc import Iterable

from modbot.values.provider_api import Answer
from modbot.values.verdicts import Verdict

MINORS = ("Porn", "Minors")
"""The label and sub-label of sexual content involving minors, which is always a Block."""


def answer_from(findings: Iterable[Verdict], request_id: str = "") -> Answer:
    """The answer whose verdict is the gravest objection, or a Pass if there is none."""
    details = tuple(sorted(findings, key=lambda finding: finding.gravity, reverse=True))
    verdict = details[0] if details and details[0].objects else Verdict()
    return Answer(verdict=verdict, details=details, request_id=request_id)
