"""A judgement in the shape of a TextModeration response."""

from typing import Any

from modbot.judging.judgement import Judgement
from modbot.values.provider_api import Request
from modbot.values.verdicts import Hit, Verdict

_CUSTOM_LIBRARY = 2


def write_response(request: Request, judgement: Judgement) -> dict[str, Any]:
    """The gravest verdict leads, and every labelled one is a detail."""
    objections = [verdict for verdict in judgement.verdicts if verdict.objects]
    top = max(objections or judgement.verdicts[:1], key=lambda v: v.gravity, default=Verdict())
    return {
        **_finding(top),
        "DetailResults": [_detail(v) for v in judgement.verdicts if v.label != "Normal"],
        "RiskDetails": [{"Label": risk.label, "Level": risk.level} for risk in judgement.risks],
        "BizType": request.biz_type or "",
        "DataId": request.data_id or "",
        "SessionId": request.session_id or "",
        "Extra": "",
        "ContextText": "",
    }


def _finding(verdict: Verdict) -> dict[str, Any]:
    return {
        "Suggestion": verdict.suggestion,
        "Label": verdict.label,
        "SubLabel": verdict.sub_label,
        "Score": verdict.score,
        "Keywords": verdict.keywords,
    }


def _detail(verdict: Verdict) -> dict[str, Any]:
    is_ours = verdict.source_kind == "library"
    return {
        **_finding(verdict),
        "LibType": _CUSTOM_LIBRARY if is_ours else verdict.lib_type,
        "LibId": verdict.source if is_ours else verdict.lib_id,
        "LibName": verdict.source if is_ours else verdict.lib_name,
        "Tags": [
            {"Keyword": tag.keyword, "SubLabel": tag.sub_label, "Score": tag.score}
            for tag in verdict.tags
        ],
        "HitInfos": [_hit(hit) for hit in verdict.hits],
    }


def _hit(hit: Hit) -> dict[str, Any]:
    positions = [{"Start": start, "End": end} for start, end in hit.positions]
    return {"Type": hit.kind, "Keyword": hit.text, "LibName": hit.lib_name, "Positions": positions}
