"""A TextModeration response's shape on the wire, and the answer that it holds."""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, model_validator
from pydantic.alias_generators import to_pascal

from modbot.errors import Unavailable
from modbot.providers.tencent.codes import failure_for
from modbot.values.moderation import Answer, Risk, Sentiment
from modbot.values.verdicts import Hit, Suggestion, Tag, Verdict

_Score = Annotated[int, AfterValidator(lambda score: min(max(score, 0), 100))]


class _Wire(BaseModel):
    """Unknown fields are ignored, and a null is as good as a missing field."""

    model_config = ConfigDict(
        alias_generator=to_pascal, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, sent: Any) -> Any:
        if not isinstance(sent, dict):
            return sent
        return {
            name: [item for item in value if item is not None] if isinstance(value, list) else value
            for name, value in sent.items()
            if value is not None
        }


class _Position(_Wire):
    start: int = 0
    end: int = 0


class _Located(_Wire):
    positions: tuple[_Position, ...] = ()

    def spans(self) -> tuple[tuple[int, int], ...]:
        return tuple((position.start, position.end) for position in self.positions)


class _HitInfo(_Located):
    type: str = ""
    keyword: str = ""
    lib_name: str = ""

    def hit(self) -> Hit:
        return Hit(
            text=self.keyword, kind=self.type, lib_name=self.lib_name, positions=self.spans()
        )


class _HitSnippetInfo(_Located):
    snippet: str = ""
    atomic_id: str = ""
    atomic_name: str = ""

    def hit(self) -> Hit:
        return Hit(
            text=self.snippet,
            lib_id=self.atomic_id,
            lib_name=self.atomic_name,
            positions=self.spans(),
        )


class _Tag(_Wire):
    keyword: str = ""
    sub_label: str = ""
    score: _Score = 0


class _Finding(_Wire):
    """An entry of `DetailResults`. The top level has some of the same fields."""

    suggestion: Suggestion | None = None
    label: str = ""
    sub_label: str = ""
    score: _Score = 0
    keywords: tuple[str, ...] = ()
    lib_type: int = 0
    lib_id: str = ""
    lib_name: str = ""
    tags: tuple[_Tag, ...] = ()
    hit_infos: tuple[_HitInfo, ...] = ()
    hit_snippet_infos: tuple[_HitSnippetInfo, ...] = ()

    def verdict(self) -> Verdict | None:
        if not self.suggestion:
            return None
        return Verdict(
            label=self.label or ("Normal" if self.suggestion == "Pass" else "Unknown"),
            sub_label=self.sub_label,
            suggestion=self.suggestion,
            score=self.score,
            keywords=self.keywords,
            lib_type=self.lib_type,
            lib_id=self.lib_id,
            lib_name=self.lib_name,
            tags=tuple(Tag(**tag.model_dump()) for tag in self.tags),
            hits=tuple(info.hit() for info in self.hit_infos),
            snippets=tuple(info.hit() for info in self.hit_snippet_infos),
        )


class _RiskDetail(_Wire):
    label: str = ""
    level: int = 0


class _SentimentDetail(_Wire):
    positive: int = 0
    negative: int = 0


class _SentimentAnalysis(_Wire):
    label: str = ""
    score: int = 0
    code: str = ""
    message: str = ""
    detail: _SentimentDetail | None = None

    def sentiment(self) -> Sentiment:
        detail = self.detail.model_dump() if self.detail else {}
        return Sentiment(**self.model_dump(exclude={"detail"}), **detail)


class _Error(_Wire):
    """`Message` is never read, because it can quote the key or the text."""

    code: str = ""


class _Response(_Finding):
    error: _Error | None = None
    detail_results: tuple[_Finding, ...] = ()
    risk_details: tuple[_RiskDetail, ...] = ()
    request_id: str = ""
    data_id: str = ""
    biz_type: str = ""
    session_id: str = ""
    extra: str = ""
    context_text: str = ""
    hit_type: str = ""
    sentiment_analysis: _SentimentAnalysis | None = None


class _Envelope(_Wire):
    response: _Response


def read_response(body: bytes) -> Answer:
    """Return the answer in an HTTP 200, or raise the error that it holds."""
    response = _parsed(body)
    if response and response.error:
        raise failure_for(response.error.code, response.request_id)
    if not response or not (verdict := response.verdict()):
        raise Unavailable("the service's reply holds no readable verdict")
    details = tuple(filter(None, (detail.verdict() for detail in response.detail_results)))
    return Answer(
        verdict=verdict,
        details=details,
        risks=tuple(Risk(label=risk.label, level=risk.level) for risk in response.risk_details),
        request_id=response.request_id,
        data_id=response.data_id,
        biz_type=response.biz_type,
        session_id=response.session_id,
        extra=response.extra,
        context_text=response.context_text,
        hit_type=response.hit_type,
        sentiment=response.sentiment_analysis.sentiment() if response.sentiment_analysis else None,
    )


def _parsed(body: bytes) -> _Response | None:
    try:
        return _Envelope.model_validate_json(body).response
    except ValidationError:
        return None  # The error quotes the reply, so it must not become another's context.
