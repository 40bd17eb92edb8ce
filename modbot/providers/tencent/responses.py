"""Tencent's responses on the wire, for text and images, and the answer that each holds."""

from pydantic import ConfigDict
from pydantic.alias_generators import to_pascal

from modbot.providers.remote.wire import Score, WireModel, no_verdict, parsed
from modbot.providers.tencent.codes import TEXT, Product, failure_for
from modbot.values.provider_api import Answer, Risk, Sentiment
from modbot.values.verdicts import Hit, Suggestion, Tag, Verdict


class PascalModel(WireModel):
    """JSON whose names are in PascalCase."""

    model_config = ConfigDict(alias_generator=to_pascal)


class _Position(PascalModel):
    """A range of characters in the text."""

    start: int = 0
    end: int = 0


class _Located(PascalModel):
    """Something that was found at positions in the text."""

    positions: tuple[_Position, ...] = ()

    def spans(self) -> tuple[tuple[int, int], ...]:
        return tuple((position.start, position.end) for position in self.positions)


class _HitInfo(_Located):
    """A keyword that was found."""

    type: str = ""
    keyword: str = ""
    lib_name: str = ""

    def hit(self) -> Hit:
        return Hit(
            text=self.keyword, kind=self.type, lib_name=self.lib_name, positions=self.spans()
        )


class _HitSnippetInfo(_Located):
    """A passage that was found."""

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


class _Tag(PascalModel):
    """A keyword with its sub-label and score."""

    keyword: str = ""
    sub_label: str = ""
    score: Score = 0


class _Finding(PascalModel):
    """An entry of `DetailResults` or an image's results. The top level shares some fields."""

    suggestion: Suggestion | None = None
    label: str = ""
    sub_label: str = ""
    score: Score = 0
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


class _RiskDetail(PascalModel):
    """A risk that the service sees in the author."""

    label: str = ""
    level: int = 0


class _SentimentDetail(PascalModel):
    """The scores behind a sentiment."""

    positive: int = 0
    negative: int = 0


class _SentimentAnalysis(PascalModel):
    """The sentiment of the text."""

    label: str = ""
    score: int = 0
    code: str = ""
    message: str = ""
    detail: _SentimentDetail | None = None

    def sentiment(self) -> Sentiment:
        detail = self.detail.model_dump() if self.detail else {}
        return Sentiment(**self.model_dump(exclude={"detail"}), **detail)


class CloudError(PascalModel):
    """An error, without its `Message`, which can quote the key or the text."""

    code: str = ""


class _Response(_Finding):
    """A result or an error, with the request's id."""

    error: CloudError | None = None
    detail_results: tuple[_Finding, ...] = ()
    label_results: tuple[_Finding, ...] = ()
    object_results: tuple[_Finding, ...] = ()
    ocr_results: tuple[_Finding, ...] = ()
    lib_results: tuple[_Finding, ...] = ()
    risk_details: tuple[_RiskDetail, ...] = ()
    request_id: str = ""
    data_id: str = ""
    biz_type: str = ""
    session_id: str = ""
    extra: str = ""
    context_text: str = ""
    hit_type: str = ""
    sentiment_analysis: _SentimentAnalysis | None = None


class _Body(PascalModel):
    """The whole body of a reply."""

    response: _Response


def read_response(body: bytes, product: Product = TEXT) -> Answer:
    """Return the answer in an HTTP 200, or raise the error that it holds."""
    whole = parsed(_Body, body)
    response = whole.response if whole else None
    if response and response.error:
        raise failure_for(response.error.code, response.request_id, product)
    if not response or not (verdict := response.verdict()):
        raise no_verdict()
    findings = (
        *response.detail_results,
        *response.label_results,
        *response.object_results,
        *response.ocr_results,
        *response.lib_results,
    )
    details = tuple(filter(None, (finding.verdict() for finding in findings)))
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
