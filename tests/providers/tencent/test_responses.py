"""What the provider makes of a reply."""

import pytest
from tencentcloud.tms.v20201229 import models

from modbot import Answer, Request, Risk, Unavailable, Verdict
from modbot.values.provider_api import Sentiment
from modbot.values.verdicts import Hit, Tag

HELLO = Request(content="hello")
AT = [{"Start": 1, "End": 4}]
FINDING = {
    "Label": "Ad",
    "SubLabel": "Contact",
    "Suggestion": "Block",
    "Score": 97,
    "Keywords": ["add"],
    "HitSnippetInfos": [{"Snippet": "add", "AtomicName": "ads", "AtomicId": "9", "Positions": AT}],
}
DETAIL = FINDING | {
    "LibType": 2,
    "LibId": "9",
    "LibName": "ads",
    "Tags": [{"Keyword": "add", "SubLabel": "Contact", "Score": 90}],
    "HitInfos": [{"Type": "Keyword", "Keyword": "add", "LibName": "ads", "Positions": AT}],
}
FULL = FINDING | {
    "DetailResults": [DETAIL],
    "RiskDetails": [{"Label": "RiskAccount", "Level": 2}],
    "RequestId": "r1",
    "DataId": "m1",
    "BizType": "chat",
    "SessionId": "s1",
    "Extra": "extra",
    "ContextText": "before",
    "HitType": "text",
    "SentimentAnalysis": {
        "Label": "negative",
        "Score": 80,
        "Code": "OK",
        "Message": "fine",
        "Detail": {"Positive": 20, "Negative": 80},
    },
}


async def test_every_field_that_the_sdk_knows_is_read(tencent, connect):
    assert FULL.keys() == models.TextModerationResponse()._serialize(True).keys()
    assert DETAIL.keys() == models.DetailResults()._serialize(True).keys()
    tencent.respond(FULL)
    found = {
        "label": "Ad",
        "sub_label": "Contact",
        "suggestion": "Block",
        "score": 97,
        "keywords": ("add",),
        "snippets": (Hit(text="add", lib_id="9", lib_name="ads", positions=((1, 4),)),),
    }
    detail = Verdict(
        **found,
        lib_type=2,
        lib_id="9",
        lib_name="ads",
        tags=(Tag(keyword="add", sub_label="Contact", score=90),),
        hits=(Hit(text="add", kind="Keyword", lib_name="ads", positions=((1, 4),)),),
    )

    assert await connect().moderate(HELLO) == Answer(
        verdict=Verdict(**found),
        details=(detail,),
        risks=(Risk(label="RiskAccount", level=2),),
        request_id="r1",
        data_id="m1",
        biz_type="chat",
        session_id="s1",
        extra="extra",
        context_text="before",
        hit_type="text",
        sentiment=Sentiment(
            label="negative", score=80, positive=20, negative=80, code="OK", message="fine"
        ),
    )


async def test_nulls_and_unknown_fields_are_tolerated(tencent, connect):
    details = [None, dict.fromkeys(DETAIL)]
    tencent.respond(
        dict.fromkeys(FULL) | {"Suggestion": "Review", "DetailResults": details, "retcode": 0}
    )
    answer = await connect().moderate(HELLO)
    assert answer == Answer(verdict=Verdict(label="Unknown", suggestion="Review"))


@pytest.mark.parametrize(
    "body",
    [
        b"",
        b"<html>Sign in to this network</html>",
        b"\xff\xfe",
        b"null",
        b"[" * 5000,
        b'{"Suggestion": "Pass"}',
        b'{"Response": []}',
        b'{"Response": {"RequestId": "r"}}',
        b'{"Response": {"Label": "Normal", "Suggestion": null}}',
        b'{"Response": {"Suggestion": "Fine"}}',
        b'{"Response": {"Suggestion": "Pass", "Error": "no"}}',
        b'{"Response": {"Suggestion": "Pass", "DetailResults": "none"}}',
        b'{"Response": {"Suggestion": "Pass"',
        b'{"Response": {"Suggestion": "Pass"}}' + b" " * 5_000_000,
    ],
    ids=lambda body: repr(body[:60]),
)
async def test_a_reply_without_a_readable_verdict_is_never_a_pass(tencent, connect, body):
    tencent.send(body)
    with pytest.raises(Unavailable, match="verdict"):
        await connect().moderate(HELLO)
