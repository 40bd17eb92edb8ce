"""The verdicts gathered on a text, an image or a message."""

from dataclasses import dataclass, replace
from typing import Self

from modbot.plugins.detector import Pattern
from modbot.values.provider_api import Answer, Risk
from modbot.values.verdicts import Verdict


@dataclass(frozen=True, slots=True)
class Judgement:
    """The verdicts, risks and patterns on which the policy decides."""

    verdicts: tuple[Verdict, ...] = ()
    risks: tuple[Risk, ...] = ()
    patterns: tuple[Pattern, ...] = ()

    @classmethod
    def of(cls, provider: str, answer: Answer) -> Self:
        """The overall verdict, then each detail that does not repeat it."""
        top = answer.verdict
        verdicts = [top] + [
            detail
            for detail in answer.details
            if (detail.label, detail.sub_label, detail.suggestion)
            != (top.label, top.sub_label, top.suggestion)
        ]
        return cls(tuple([_with_source(verdict, provider) for verdict in verdicts]), answer.risks)

    @property
    def all_verdicts(self) -> tuple[Verdict, ...]:
        if not self.patterns:
            return self.verdicts
        return (*self.verdicts, *(pattern.verdict for pattern in self.patterns))

    @property
    def objects(self) -> bool:
        return any(verdict.objects for verdict in self.verdicts)

    @property
    def risk_level(self) -> int:
        """`RiskDetails` has two levels, suspected and malicious; rules read them as 2 and 4."""
        return min(4, 2 * max(risk.level for risk in self.risks)) if self.risks else 0


def _with_source(verdict: Verdict, provider: str) -> Verdict:
    return verdict if verdict.source == provider else replace(verdict, source=provider)
