"""What `check` and `scan` learn of one text, and its form in their JSON."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from modbot.config.scope import Scope
from modbot.judging.dry_run import try_text
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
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


class _RecordingJudge(Judge):
    """A judge that shares another's plugins, and keeps the verdicts that a decision drops."""

    def __init__(self, judge: Judge) -> None:
        self.chain, self.detectors = judge.chain, judge.detectors
        self.judgement = Judgement()

    async def judge(self, *arguments: Any, **options: Any) -> Judgement:
        self.judgement = await super().judge(*arguments, **options)
        return self.judgement


async def outcome_of(judge: Judge, scope: Scope, text: str, now: datetime, posts: int) -> Outcome:
    """Try a text without an author, as if by a member who has that many posts."""
    recording = _RecordingJudge(judge)
    decision = await try_text(recording, scope, text, now, posts=posts)
    return Outcome(decision, recording.judgement.all_verdicts)


def _fields_of(verdict: Verdict) -> dict[str, Any]:
    return {
        "Label": verdict.label,
        "SubLabel": verdict.sub_label,
        "Suggestion": verdict.suggestion,
        "Score": verdict.score,
    }
