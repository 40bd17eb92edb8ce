"""What the official SDK, and our own `tencent` provider, get from the API."""

import base64
import contextlib

import pytest

from modbot import Request
from modbot.providers.local import LocalProvider
from modbot.providers.tencent import TencentProvider
from tests.standins.tencent import TencentStandIn

HELLO = {"Content": "aGVsbG8="}
KEY = "keys: [{secret_id: app, secret_key: app-key}]"


@pytest.mark.parametrize("verb", ["GET", "POST"])
@pytest.mark.parametrize("sign", ["TC3-HMAC-SHA256", "HmacSHA1", "HmacSHA256"])
async def test_every_way_of_signing_gets_a_verdict(api, sign, verb):
    user = {"UserId": "a_b", "Nickname": "好 ~&+=%/", "Level": 2}
    client = api.client(sign, verb)

    answer = await api.moderate("买 examplecoin?>>", client, DataId="m#1", User=user)

    assert (answer.Suggestion, answer.Label, answer.DataId) == ("Block", "Custom", "m#1")
    assert answer.Keywords == ["examplecoin"]
    assert [(d.LibName, d.LibType) for d in answer.DetailResults if d.LibName] == [("coins", 2)]
    wrong = api.client(sign, verb, key="wrong")
    assert await api.error(HELLO, wrong) == "AuthFailure.SignatureFailure"


async def test_the_provider_passes_a_greeting_and_blocks_an_insult(api):
    clean, rude = await api.moderate("good morning"), await api.moderate("you are a fucking idiot")
    assert (clean.Suggestion, clean.Label) == ("Pass", "Normal")
    assert (rude.Suggestion, rude.Label) == ("Block", "Abuse")
    assert clean.RequestId != rude.RequestId


async def test_the_sdk_may_leave_the_body_unsigned(api):
    client = api.client()
    client.profile.unsignedPayload = True
    assert await api.error(HELLO, client) is None


async def test_a_biz_type_adds_to_the_top_level(api):
    assert (await api.moderate("a toffee")).Suggestion == "Pass"
    answer = await api.moderate("a toffee", BizType="kids")
    assert (answer.Suggestion, answer.BizType) == ("Review", "kids")
    assert (await api.moderate("examplecoin", BizType="kids")).Suggestion == "Block"
    invited = await api.moderate("discord.gg/abcdef", BizType="kids")
    assert "Invite" in [detail.SubLabel for detail in invited.DetailResults]


async def test_without_named_sets_any_biz_type_gets_the_top_level(start_api):
    api = await start_api(f"serve: {{{KEY}}}")
    assert (await api.moderate("hello", BizType="from_tencent")).Suggestion == "Pass"


async def test_a_biz_type_chooses_a_provider_which_gets_the_context_and_not_our_name(start_api):
    async with TencentStandIn() as tencent:
        tencent.flag("tulips", "Ad")
        provider = {"use": "tencent", **tencent.settings}
        api = await start_api(f"serve: {{{KEY}, biz_types: {{paid: {{providers: [{provider}]}}}}}}")

        assert (await api.moderate("tulips")).Label == "Normal"
        assert (await api.moderate("tulips", BizType="paid", User={"UserId": "7"})).Label == "Ad"

    [call] = tencent.calls
    assert call.params["User.UserId"] == "7"
    assert "BizType" not in call.params


@pytest.mark.parametrize(
    ("parameters", "code"),
    [
        ({}, "MissingParameter"),
        ({"Content": "not Base64!"}, "InvalidParameterValue.ErrTextContentType"),
        ({"Content": "/w=="}, "InvalidParameterValue.ErrTextContentType"),
        ({"Content": 5}, "InvalidParameterValue.ErrTextContentType"),
        ({"Content": ""}, "InvalidParameterValue.ErrTextContentLen"),
        ({**HELLO, "Colour": "red"}, "UnknownParameter"),
        ({**HELLO, "DataId": "a:b"}, "InvalidParameterValue"),
        ({**HELLO, "BizType": "unheard_of"}, "InvalidParameterValue"),
        ({**HELLO, "User": {"Level": 9}}, "InvalidParameterValue"),
        ({**HELLO, "User": {"Nickname": ["a"]}}, "InvalidParameter"),
        ({**HELLO, "User": "ann"}, "InvalidParameter"),
        ({**HELLO, "Device": {"IP": "256.0.0.1"}}, "InvalidParameterValue"),
        ({**HELLO, "Type": "TEXT_AIGC"}, "UnsupportedOperation"),
    ],
)
async def test_a_bad_parameter_raises_its_code_in_the_sdk(api, parameters, code):
    assert await api.error(parameters) == code


async def test_the_length_limit_counts_characters(api):
    def of(length):
        return {"Content": base64.b64encode(("好" * length).encode()).decode()}

    assert await api.error(of(10_000)) is None
    assert await api.error(of(10_001)) == "InvalidParameterValue.ErrTextContentLen"
    assert await api.error(of(10_000), api.client(verb="GET")) == "RequestSizeLimitExceeded"


async def test_other_actions_and_versions_are_refused(api):
    assert await api.error(HELLO, action="ImageModeration") == "InvalidAction"
    client = api.client()
    client._apiVersion = "2020-07-13"
    assert await api.error(HELLO, client) == "NoSuchVersion"


async def test_when_no_provider_answers_that_is_an_error(api, monkeypatch):
    async def broken(*_):
        raise RuntimeError

    monkeypatch.setattr(LocalProvider, "moderate", broken)
    assert await api.error(HELLO) == "InternalError"


@pytest.mark.parametrize("method", ["TC3", "HmacSHA1", "HmacSHA256"])
async def test_our_tencent_provider_works_against_it(api, clock, method):
    settings = TencentProvider.settings_model(
        secret_id="app", secret_key="app-key", endpoint=api.url, signature_method=method
    )
    async with contextlib.AsyncExitStack() as stack:
        provider = TencentProvider(settings, clock)
        stack.push_async_callback(provider.close)
        answer = await provider.moderate(Request(content="a toffee", biz_type="kids"))
    assert (answer.verdict.suggestion, answer.verdict.keywords) == ("Review", ("toffee",))
