"""What `check` and `scan` learn of one text, and its form in their JSON."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from modbot.config.scope import Scope
from modbot.judging.dry_run import try_text
from modbot.judging.judge import Judge
from modbot.values.decisions import Decision
from modbot.values.verdicts import Verdict


@dataclass(frozen=True, slots=True)
class Outcome:
    """A decision, with every verdict that it was made on, passing ones too."""

    decision: Decision
    verdicts: tuple[Verdict, ...] = ()

    def as_object(self, text: str) -> dict[str, Any]:
        decision = self.decision
        matched = [finding.verdict for finding in decision.findings]
        verdicts = [x for x in self.verdicts if not x.is_of_rule or x in matched]
        return {
            "text": text,
            **_fields_of(decision.verdict),
            "Keywords": decision.verdict.keywords,
            "rule": decision.rule,
            "actions": [order.name for order in decision.orders],
            "DetailResults": [_fields_of(verdict) for verdict in verdicts],
        }


async def outcome_of(judge: Judge, scope: Scope, text: str, now: datetime, posts: int) -> Outcome:
    """Try a text without an author, as if by a member who has that many posts."""
    decision, judgement = await try_text(judge, scope, text, now, posts=posts)
    return Outcome(decision, judgement.all_verdicts)


def _fields_of(verdict: Verdict) -> dict[str, Any]:
    return {
        "Label": verdict.label,
        "SubLabel": verdict.sub_label,
        "Suggestion": verdict.suggestion,
        "Score": verdict.score,
    }
