"""Who gets in: keys, the clock window, replays, rates and sizes."""

import asyncio
import hmac

import aiohttp
import pytest

from modbot.providers.tencent.signatures import v1_signature
from modbot.web.api import auth

HELLO = {"Content": "aGVsbG8="}
REPLAY = WRONG = "AuthFailure.SignatureFailure"


@pytest.fixture
def still(clock, monkeypatch):
    """Time moves only when it is skipped."""
    start = clock.now()
    monkeypatch.setattr(clock, "now", lambda: start + clock._ahead)
    return clock


@pytest.fixture
def signed(api, still):
    def form(nonce, id="app", key=None):
        params = {"Action": "TextModeration", "Version": "2020-12-29", "SecretId": id, **HELLO}
        params |= {"Nonce": str(nonce), "Timestamp": str(int(still.now().timestamp()))}
        signature = v1_signature(key or f"{id}-key", host=api.host, params=params)
        return {**params, "Signature": signature}

    return form


async def code(api, data, method="POST", **options):
    async with aiohttp.request(method, api.url, data=data, **options) as reply:
        assert (reply.status, reply.headers["Content-Type"]) == (200, "application/json")
        return (await reply.json())["Response"].get("Error", {}).get("Code")


async def test_an_unknown_key_costs_the_same_comparison(api, monkeypatch):
    compared, compare = [], hmac.compare_digest
    monkeypatch.setattr(hmac, "compare_digest", lambda a, b: compared.append(a) or compare(a, b))
    assert await api.error(HELLO, api.client(id="nobody")) == "AuthFailure.SecretIdNotFound"
    assert await api.error(HELLO, api.client(key="wrong")) == WRONG
    assert [len(each) for each in compared] == [64, 64]


@pytest.mark.parametrize("sign", ["TC3-HMAC-SHA256", "HmacSHA1"])
@pytest.mark.parametrize("way", [1, -1])
async def test_the_clock_may_be_five_minutes_off(api, clock, sign, way):
    clock.skip(seconds=way * 280)
    assert await api.error(HELLO, api.client(sign)) is None
    clock.skip(seconds=way * 40)
    assert await api.error(HELLO, api.client(sign)) == "AuthFailure.SignatureExpire"


async def test_a_call_cannot_be_replayed_while_its_timestamp_is_good(api, signed, still):
    form = signed(1)
    assert await code(api, form) is None
    still.skip(seconds=298)
    assert await code(api, signed(2)) is None
    assert await code(api, form) == REPLAY


async def test_a_wrong_signature_uses_up_no_nonce_and_no_rate(api, signed):
    for _ in range(3):
        assert await code(api, signed(1, "slow", key="wrong")) == WRONG
    assert await code(api, signed(1, "slow")) is None


async def test_a_full_memory_refuses_calls_and_forgets_no_nonce(api, signed, still, monkeypatch):
    monkeypatch.setattr(auth, "MOST_NONCES", 2)
    codes = [await code(api, signed(nonce)) for nonce in (1, 2, 3, 1)]
    assert codes == [None, None, "RequestLimitExceeded", REPLAY]
    still.skip(seconds=301)
    assert await code(api, signed(3)) is None


async def test_each_key_has_its_own_rate(api, signed, still):
    codes = [await code(api, signed(nonce, "slow")) for nonce in (1, 2, 3)]
    assert codes == [None, None, "RequestLimitExceeded"]
    assert await code(api, signed(1)) is None
    still.skip(seconds=1)
    assert await code(api, signed(4, "slow")) is None


@pytest.mark.parametrize(("header", "size"), [("", 2**20), ("Authorization: x\r\n", 10 * 2**20)])
async def test_an_oversized_body_is_refused_before_it_is_sent(api, header, size):
    reader, writer = await asyncio.open_connection(*api.host.split(":"))
    head = f"POST / HTTP/1.1\r\nHost: x\r\n{header}Content-Length: {size + 1}\r\n\r\n"
    writer.write(head.encode())
    assert b"RequestSizeLimitExceeded" in await reader.readuntil(b"}")
    writer.write(bytes(size + 1) + b"PUT / HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n")
    await reader.read()  # Or the server would wait for the rest of the body when it stops.
    writer.close()


async def test_a_body_without_a_length_has_the_same_limit(api):
    assert await code(api, bytes(2**20 + 1), chunked=True) == "RequestSizeLimitExceeded"


async def test_malformed_calls_get_a_code(api, signed):
    assert await code(api, b"") == "MissingParameter"
    assert await code(api, b"\xff") == "InvalidParameter"
    assert await code(api, b"a=1&a=2") == "InvalidParameter"
    assert await code(api, b"", "PUT") == "UnsupportedProtocol"
    assert await code(api, signed(1) | {"Timestamp": "soon"}) == "InvalidParameterValue"
    assert await code(api, signed(1) | {"Signature": "好"}) == WRONG
    bearer = {"Authorization": "Bearer app-key"}
    assert await code(api, b"{}", headers=bearer) == "AuthFailure.InvalidAuthorization"
