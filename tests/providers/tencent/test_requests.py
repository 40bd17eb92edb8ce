"""What the provider sends."""

import base64

import pytest
from tencentcloud.tms.v20201229 import models

from modbot import Request, User
from modbot.values.provider_api import Device
from tests.standins.tencent import TencentStandIn

every_method = pytest.mark.parametrize("method", ["TC3", "HmacSHA1", "HmacSHA256"])

FULL = Request(
    content="héllo 好 🙂",
    data_id="m-1",
    biz_type="chat",
    source_language="en",
    type="TEXT",
    session_id="s1",
    biz_tag="tag",
    user=User(
        user_id="u_1",
        nickname="@a b&c=好+%",
        room_id="r1",
        receiver_id="u2",
        send_time=1_700_000_000_123,
        level=3,
        account_type=7,
        gender=0,
        age=30,
        phone="+100",
        head_url="https://example.org/a.png",
        desc="two\nlines",
    ),
    device=Device(
        ip="192.0.2.1", mac="m", imei="1" * 15, idfa="a", idfv="v", token_id="t", device_id="d"
    ),
)
ON_THE_WIRE = {
    "Content": base64.b64encode("héllo 好 🙂".encode()).decode(),
    "DataId": "m-1",
    "BizType": "chat",
    "SourceLanguage": "en",
    "Type": "TEXT",
    "SessionId": "s1",
    "BizTag": "tag",
    "User": {
        "UserId": "u_1",
        "Nickname": "@a b&c=好+%",
        "RoomId": "r1",
        "ReceiverId": "u2",
        "SendTime": 1_700_000_000_123,
        "Level": 3,
        "AccountType": 7,
        "Gender": 0,
        "Age": 30,
        "Phone": "+100",
        "HeadUrl": "https://example.org/a.png",
        "Desc": "two\nlines",
    },
    "Device": {
        "IP": "192.0.2.1",
        "Mac": "m",
        "IMEI": "1" * 15,
        "IDFA": "a",
        "IDFV": "v",
        "TokenId": "t",
        "DeviceId": "d",
    },
}


@every_method
async def test_every_field_arrives_as_the_official_sdk_sends_it(tencent, connect, sdk, method):
    tencent.token = "temporary"
    await connect(signature_method=method, token="temporary").moderate(FULL)
    await sdk(ON_THE_WIRE, method, token="temporary")

    ours, theirs = tencent.calls
    assert ours.signed_with == method
    assert ours.params == theirs.params
    for name in ("Action", "Version", "Region", "Token"):
        assert ours.common[name] == theirs.common[name]


def test_the_sdk_knows_no_field_beyond_those():
    assert ON_THE_WIRE.keys() == models.TextModerationRequest()._serialize(True).keys()
    assert ON_THE_WIRE["User"].keys() == models.User()._serialize(True).keys()
    assert ON_THE_WIRE["Device"].keys() == models.Device()._serialize(True).keys()


@every_method
async def test_unset_fields_are_left_out(tencent, connect, method):
    request = Request(content="hello", biz_type="", user=User(), device=Device())
    await connect(signature_method=method).moderate(request)
    assert tencent.calls[0].params == {"Content": "aGVsbG8="}


async def test_settings_fill_in_what_the_request_leaves_out(tencent, connect):
    provider = connect(biz_type="usual", biz_tag="bot", source_language="EN", type="text")
    await provider.moderate(Request(content="hello"))
    await provider.moderate(Request(content="hello", biz_type="this_room"))

    filled = {"Content": "aGVsbG8=", "BizTag": "bot", "SourceLanguage": "en", "Type": "TEXT"}
    assert tencent.calls[0].params == filled | {"BizType": "usual"}
    assert tencent.calls[1].params == filled | {"BizType": "this_room"}


@every_method
async def test_lone_surrogates_do_not_hide_a_message(tencent, connect, method):
    tencent.flag("idiot")
    request = Request(content="\ud83d idiot", user=User(nickname="a\udc00"))

    answer = await connect(signature_method=method).moderate(request)

    assert answer.details[0].hits[0].positions == ((2, 7),)
    assert tencent.calls[0].params["User.Nickname"] == "a\ufffd"


async def test_an_odd_id_and_a_long_profile_are_cut_to_fit(tencent, connect):
    request = Request(content="hi", data_id="x" * 70 + ":1.2", user=User(desc="好" * 6000))
    await connect().moderate(request)
    assert tencent.calls[0].params["DataId"] == "x" * 60 + "_1_2"
    assert tencent.calls[0].params["User.Desc"] == "好" * 5000


async def test_a_message_without_text_costs_no_call(tencent, connect):
    answer = await connect().moderate(Request(content=" \n"))
    assert (answer.verdict.suggestion, tencent.calls) == ("Pass", [])


async def test_calls_go_through_the_proxy_in_the_environment(tencent, connect, monkeypatch):
    async with TencentStandIn() as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.host)
        await connect().moderate(Request(content="by proxy"))
        monkeypatch.setenv("NO_PROXY", "127.0.0.1")
        await connect().moderate(Request(content="direct"))
    assert [call.text for call in proxy.calls] == ["by proxy"]
    assert [call.text for call in tencent.calls] == ["direct"]
