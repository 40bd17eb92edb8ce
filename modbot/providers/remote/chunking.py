"""The splitting of a text that is over a service's limit, and the merging of the answers."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from modbot.errors import ModbotError, SetupError
from modbot.values.provider_api import Answer, Risk
from modbot.values.verdicts import Hit, Verdict

T = TypeVar("T")

OVERLAP = 200
"""A phrase of up to this many characters is whole in some part."""


def split(text: str, limit: int) -> list[tuple[int, str]]:
    """Return each part, of at most `limit` characters, after its offset in the text."""
    starts = range(0, max(len(text) - OVERLAP, 1), limit - OVERLAP)
    return [(start, text[start : start + limit]) for start in starts]


async def judge_in_parts(text: str, limit: int, ask: Callable[[str], Awaitable[Answer]]) -> Answer:
    """Ask about all parts at once. One that fails fails the whole, unless another blocks."""
    if len(text) <= limit:
        return await ask(text)

    async def judge(offset: int, part: str) -> Answer | ModbotError:
        try:
            return _moved(await ask(part), offset)
        except ModbotError as error:
            return error

    outcomes = await asyncio.gather(*(judge(*part) for part in split(text, limit)))
    answers = [outcome for outcome in outcomes if isinstance(outcome, Answer)]
    failures = [outcome for outcome in outcomes if isinstance(outcome, ModbotError)]
    if failures and not any(answer.verdict.suggestion == "Block" for answer in answers):
        raise max(failures, key=lambda failure: isinstance(failure, SetupError))
    return merge(answers)


def merge(answers: Sequence[Answer]) -> Answer:
    """Return the gravest answer, with the findings and risks of all."""
    gravest = max(answers, key=lambda answer: answer.verdict.gravity)
    findings: dict[tuple[str, str, str], list[Verdict]] = {}
    for answer in answers:
        for finding in _findings(answer):
            findings.setdefault(_subject(finding), []).append(finding)
    levels: dict[str, int] = {}
    for risk in (risk for answer in answers for risk in answer.risks):
        levels[risk.label] = max(risk.level, levels.get(risk.label, 0))
    verdicts = [a.verdict for a in answers if _subject(a.verdict) == _subject(gravest.verdict)]
    return replace(
        gravest,
        verdict=_combined(verdicts),
        details=tuple(_combined(alike) for alike in findings.values()),
        risks=tuple(Risk(label=label, level=level) for label, level in levels.items()),
    )


def _findings(answer: Answer) -> tuple[Verdict, ...]:
    """The details, plus the verdict if they lack it: a merge keeps only one part's verdict."""
    top = answer.verdict
    repeated = any(
        (detail.label, detail.sub_label, detail.suggestion)
        == (top.label, top.sub_label, top.suggestion)
        for detail in answer.details
    )
    return answer.details if repeated or top.suggestion == "Pass" else (*answer.details, top)


def _subject(verdict: Verdict) -> tuple[str, str, str]:
    return verdict.label, verdict.sub_label, verdict.lib_id


def _combined(verdicts: Sequence[Verdict]) -> Verdict:
    """The gravest, with the evidence of all those that suggest the same."""
    gravest = max(verdicts, key=lambda verdict: verdict.gravity)
    agreeing = [verdict for verdict in verdicts if verdict.suggestion == gravest.suggestion]
    return replace(
        gravest,
        keywords=_union(verdict.keywords for verdict in agreeing),
        tags=_union(verdict.tags for verdict in agreeing),
        hits=_union(verdict.hits for verdict in agreeing),
        snippets=_union(verdict.snippets for verdict in agreeing),
    )


def _union(groups: Iterable[Iterable[T]]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(item for group in groups for item in group))


def _moved(answer: Answer, offset: int) -> Answer:
    """Count a part's positions from the start of the whole text."""

    def hits(found: Iterable[Hit]) -> tuple[Hit, ...]:
        return tuple(
            replace(hit, positions=tuple((a + offset, b + offset) for a, b in hit.positions))
            for hit in found
        )

    def verdict(found: Verdict) -> Verdict:
        return replace(found, hits=hits(found.hits), snippets=hits(found.snippets))

    return replace(
        answer, verdict=verdict(answer.verdict), details=tuple(map(verdict, answer.details))
    )
