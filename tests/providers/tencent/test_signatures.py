"""Our signatures equal the known answers and the official SDK's."""

from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from tencentcloud.common.credential import Credential
from tencentcloud.common.sign import Sign
from tencentcloud.tms.v20201229.tms_client import TmsClient

from modbot.providers.tencent.signatures import tc3_scope, tc3_signature, v1_signature

HOST = "tms.tencentcloudapi.com"
HEADERS = {"Host": HOST, "Content-Type": "application/json"}
SDK = TmsClient(Credential("example-id", "example-key"), "ap-singapore")


def test_tc3_gives_the_known_answer():
    body = b'{"Content":"aGVsbG8="}'
    assert tc3_scope(1700000000, "tms") == "2023-11-14/tms/tc3_request"
    assert (
        tc3_signature(
            "example-key", service="tms", timestamp=1700000000, headers=HEADERS, body=body
        )
        == "5c80f29147b419ab2d5c7f6d74f1f1b66764a6d4ad6dfd827f645947df998f9d"
    )


@pytest.mark.parametrize(
    ("method", "signature"),
    [
        ("HmacSHA1", "pHDLiLXcOWoRHFr+BOgQrzmv0P8="),
        ("HmacSHA256", "Pco1wWeIKV5iRWRFMFhXRZTLXJLBbD5C/Fp8/kHWPR0="),
    ],
)
def test_v1_gives_the_known_answers(method, signature):
    params = {
        "Version": "2020-12-29",
        "User.UserId": "u1",
        "Action": "TextModeration",
        "Content": "aGVsbG8=",
        "Nonce": "1",
        "Region": "ap-singapore",
        "SecretId": "example-id",
        "SignatureMethod": method,
        "Timestamp": "1700000000",
    }
    assert v1_signature("example-key", host=HOST, params=params) == signature


@settings(max_examples=40)
@given(key=st.text(), data=st.text(), stamp=st.integers(0, 2**32), get=st.booleans())
def test_tc3_agrees_with_the_sdk(key, data, stamp, get):
    method = "GET" if get else "POST"
    header = HEADERS | {"X-TC-Timestamp": str(stamp)}
    request = SimpleNamespace(uri="/", method=method, data=data, header=header)
    theirs = SDK._get_tc3_signature({}, request, tc3_scope(stamp, "tms")[:10], "tms", key)

    sent = {"query": data, "body": b""} if get else {"body": data.encode()}
    ours = tc3_signature(
        key, service="tms", timestamp=stamp, headers=HEADERS, method=method, **sent
    )
    assert ours == theirs


@settings(max_examples=40)
@given(
    key=st.text(),
    params=st.dictionaries(st.text("AaBb_12", min_size=1), st.text(), min_size=1),
    method=st.sampled_from(["HmacSHA1", "HmacSHA256"]),
)
def test_v1_agrees_with_the_sdk(key, params, method):
    params["SignatureMethod"] = method
    theirs = Sign.sign(key, SDK._format_sign_string(params, {}), method)
    assert v1_signature(key, host=HOST, params=params) == theirs
