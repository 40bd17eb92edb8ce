"""The stand-in accepts the official SDK's calls, and refuses what the service refuses."""

import base64
import time

import pytest
from tencentcloud.common.exception import TencentCloudSDKException

METHODS = ["TC3", "HmacSHA1", "HmacSHA256"]


def content(text):
    return {"Content": base64.b64encode(text.encode()).decode()}


async def code_of(call):
    with pytest.raises(TencentCloudSDKException) as raised:
        await call
    return raised.value.code


@pytest.mark.parametrize("verb", ["POST", "GET"])
@pytest.mark.parametrize("sign", METHODS)
async def test_the_official_sdk_gets_a_verdict(tencent, sdk, sign, verb):
    tencent.flag("加我微信", "Ad")
    user = {"Nickname": "a b&c=好+", "Level": 2}

    response = await sdk(content("请加我微信") | {"User": user}, sign, verb)

    assert (response.Suggestion, response.Label, response.Keywords) == ("Block", "Ad", ["加我微信"])
    assert response.DetailResults[0].HitInfos[0].Positions[0].Start == 1
    assert tencent.calls[0].params["User.Nickname"] == "a b&c=好+"


@pytest.mark.parametrize("sign", METHODS)
async def test_wrong_credentials_and_stale_clocks_are_refused(tencent, sdk, sign):
    hello = content("hello")
    assert await code_of(sdk(hello, sign, key="wrong")) == "AuthFailure.SignatureFailure"
    assert await code_of(sdk(hello, sign, id="wrong")) == "AuthFailure.SecretIdNotFound"
    assert await code_of(sdk(hello, sign, token="wrong")) == "AuthFailure.TokenFailure"
    tencent.now = lambda: time.time() + 400
    assert await code_of(sdk(hello, sign)) == "AuthFailure.SignatureExpire"


@pytest.mark.parametrize(
    ("params", "code"),
    [
        (content("好" * 10_001), "InvalidParameterValue.ErrTextContentLen"),
        ({"Content": "not base64"}, "InvalidParameterValue.ErrTextContentType"),
        ({"Content": "7aCA"}, "InvalidParameterValue.ErrTextContentType"),  # a lone surrogate
        ({"Content": ""}, "MissingParameter"),
        ({"DataId": "discord:1"}, "InvalidParameterValue"),
        ({"BizType": "x"}, "InvalidParameterValue"),
        ({"User": {"SendTime": 1_700_000_000}}, "InvalidParameterValue"),
        ({"User": {"UserId": 7}}, "InvalidParameterValue"),
        ({"Device": {"IP": "::1"}}, "InvalidParameterValue"),
    ],
)
async def test_fields_outside_their_limits_are_refused(sdk, params, code):
    assert await code_of(sdk(content("hello") | params)) == code


async def test_a_call_over_the_rate_limit_is_refused(tencent, sdk):
    tencent.rate_limit = 0
    assert await code_of(sdk(content("hello"))) == "RequestLimitExceeded"
