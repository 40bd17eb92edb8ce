"""The checks of what a plugin returns, so that a wrong value gets no further.

Each gives back a copy with the declared types, such as a tuple for a list, or raises `SetupError`.
"""

import functools
from dataclasses import replace
from typing import Any, TypeVar

from pydantic import ConfigDict, TypeAdapter, ValidationError

from modbot.errors import SetupError
from modbot.plugins.detector import Pattern
from modbot.values.provider_api import Answer
from modbot.values.verdicts import Verdict

T = TypeVar("T")

_LONGEST_LABEL = 100
_HIGHEST_RISK = 4


def checked_answer(answer: object) -> Answer:
    if not (isinstance(answer, Answer) and isinstance(answer.verdict, Verdict)):
        raise SetupError("it must return an Answer that holds a Verdict")
    typed = _typed(Answer, answer)
    if any(not 0 <= risk.level <= _HIGHEST_RISK for risk in typed.risks):
        raise SetupError(f"a risk's `level` must be from 0 to {_HIGHEST_RISK}")
    details = tuple(map(_checked_verdict, typed.details))
    return replace(typed, verdict=_checked_verdict(typed.verdict), details=details)


def checked_detection(found: object, community: str) -> Verdict | Pattern | None:
    if not found:  # As `is_bad and Verdict(...)` gives.
        return None
    if isinstance(found, Verdict):
        return _checked_verdict(_typed(Verdict, found))
    if not isinstance(found, Pattern):
        raise SetupError("it must return a Verdict, a Pattern or None")
    pattern = _typed(Pattern, found)
    if any(message.community.id != community for message in pattern.earlier):
        raise SetupError("a pattern's `earlier` messages must be of the same community")
    if any(message.sent_at.tzinfo is None for message in pattern.earlier):
        raise SetupError("a message's `sent_at` must have a time zone")
    return replace(pattern, verdict=_checked_verdict(pattern.verdict))


def _checked_verdict(verdict: Verdict) -> Verdict:
    if any(not 0 <= score <= 100 for score in (verdict.score, *(t.score for t in verdict.tags))):
        raise SetupError("a `score` must be from 0 to 100")
    for label in (verdict.label, verdict.sub_label):
        if len(label) > _LONGEST_LABEL or not label.isprintable():
            raise SetupError(f"a label must be one line of up to {_LONGEST_LABEL} characters")
    # These are the bot's to fill in: with them a verdict could pose as a library's or as feedback.
    return replace(verdict, case=0, source_kind="provider", about="text")


def _typed(kind: Any, value: T) -> T:
    try:
        typed: T = _validator(kind).validate_python([value])[0]
    except ValidationError as error:
        first = error.errors()[0]  # Its `input` is left out, since it may be a member's text.
        where = ".".join(map(str, (kind.__name__, *first["loc"][1:])))
        problem = first["msg"].replace("Input should", "must")
        raise SetupError(f"`{where}` {problem}") from None
    return typed


@functools.cache
def _validator(kind: Any) -> TypeAdapter[Any]:
    # In a list, because pydantic takes no config for a dataclass by itself.
    return TypeAdapter(list[kind], config=ConfigDict(revalidate_instances="always"))
