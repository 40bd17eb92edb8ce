"""CCB's responses on the wire, and the answers that they hold."""

from modbot.errors import Refused, Unavailable
from modbot.providers.ccb.settings import CcbSettings
from modbot.providers.remote.answers import answer_from
from modbot.providers.remote.exchange import HttpReply
from modbot.providers.remote.wire import Score, no_verdict, parsed
from modbot.providers.tencent.codes import Product, failure_for
from modbot.providers.tencent.responses import CloudError, PascalModel
from modbot.values.provider_api import Answer
from modbot.values.verdicts import Suggestion, Verdict

_PRODUCT = Product("Content Security", "endpoint")
_NORMAL = 100
_IMAGE_TIMEOUT = -1003
_TRY_AGAIN = (-1004, -1005)
_TYPES = {
    20001: "Polity",
    20002: "Porn",
    20006: "Illegal",
    20007: "Abuse",
    20103: "Sexy",
    20105: "Ad",
    24001: "Terror",
}
_CATEGORIES = {
    "PolityDetect": "Polity",
    "PornDetect": "Porn",
    "IllegalDetect": "Illegal",
    "CurseDetect": "Abuse",
    "HotDetect": "Sexy",
    "AdvertiseDetect": "Ad",
    "TerroristDetect": "Terror",
    "OCRDetect": "ImageText",
    "SimDetect": "KnownImage",
}


class ImageTimedOut(Unavailable):
    """A timeout on an image. One that cannot be decoded gets it too, so it is retried only once."""


class _Tip(PascalModel):
    """A keyword that was found in a text."""

    keyword: str = ""
    evil_type: int = 0


class _Detection(PascalModel):
    """One category's result for an image."""

    category: str = ""
    hit_flag: int = 0
    score: Score = 0
    beat_tips: str = ""


class _Data(PascalModel):
    """The result for a text or an image."""

    status_code: int
    type: int | None = None
    score: Score = 0
    beat_tips: tuple[_Tip, ...] = ()
    data: tuple[_Detection, ...] = ()


class _Response(PascalModel):
    """A result or an error, with the request's id."""

    error: CloudError | None = None
    request_id: str = ""
    data: _Data | None = None


class _Body(PascalModel):
    """The whole body of a reply."""

    response: _Response


def read_text(reply: HttpReply, settings: CcbSettings) -> Answer:
    data, kind, request_id = _opened(reply)
    if kind == _NORMAL:
        return answer_from((), request_id)
    words: dict[int, list[str]] = {kind: []}
    for tip in data.beat_tips:
        if tip.keyword and tip.evil_type != _NORMAL:
            words.setdefault(tip.evil_type or kind, []).append(tip.keyword)
    findings = (
        _finding(_TYPES.get(each, "Other"), data.score if each == kind else 0, found, settings)
        for each, found in words.items()
    )
    return answer_from(findings, request_id)


def read_image(reply: HttpReply, settings: CcbSettings) -> Answer:
    data, kind, request_id = _opened(reply)
    findings = [
        _finding(_CATEGORIES.get(d.category, "Other"), d.score, d.beat_tips.split(";"), settings)
        for d in data.data
        if d.hit_flag
    ]
    label = _TYPES.get(kind, "Other")
    if kind != _NORMAL and all(finding.label != label for finding in findings):
        findings.append(_finding(label, data.score, [], settings))
    return answer_from(findings, request_id)


def _opened(reply: HttpReply) -> tuple[_Data, int, str]:
    """Return the result, its `Type` and the request's id, or raise the reply's error."""
    reply.raise_for_status()
    if not (whole := parsed(_Body, reply.body)):
        raise no_verdict()
    response, data = whole.response, whole.response.data
    if response.error:
        raise failure_for(response.error.code, response.request_id, _PRODUCT)
    if data and data.status_code:
        said = f"the service answered StatusCode {data.status_code}"
        if data.status_code == _IMAGE_TIMEOUT:
            raise ImageTimedOut(said)
        raise Unavailable(said) if data.status_code in _TRY_AGAIN else Refused(said)
    if not data or not data.type:
        raise no_verdict()
    return data, data.type, response.request_id


def _finding(label: str, score: int, words: list[str], settings: CcbSettings) -> Verdict:
    """A hit that comes without a score is for a person to weigh."""
    suggestion: Suggestion = "Review"
    if score >= settings.block_at:
        suggestion = "Block"
    elif 0 < score < settings.review_at:
        suggestion = "Pass"
    return Verdict(
        label=label,
        suggestion=suggestion,
        score=score or settings.review_at,
        keywords=tuple(filter(None, words)),
    )
