"""Errors, retries, time limits and the rate limit, against the stand-in."""

import asyncio
import logging
import traceback

import pytest

from modbot import Answer, Refused, Request, SetupError, Unavailable
from modbot.errors import ModbotError
from tests.standins.tencent import SECRET_ID, SECRET_KEY, TencentStandIn

HELLO = Request(content="hello")


@pytest.mark.parametrize(
    ("code", "kind", "calls"),
    [
        ("InternalError.ErrTextTimeOut", Unavailable, 3),
        ("InternalServerError.Detect", Unavailable, 3),
        ("RequestLimitExceeded.UinLimitExceeded", Unavailable, 3),
        ("ServiceUnavailable", Unavailable, 3),
        ("ResourceUnavailable.InQueueError", Unavailable, 3),
        ("ResourceUnavailable.NoOpen", SetupError, 1),
        ("AuthFailure.SomethingNew", SetupError, 1),
        ("UnauthorizedOperation.Unauthorized", SetupError, 1),
        ("LimitExceeded", SetupError, 1),
        ("InvalidParameter.ErrAction", SetupError, 1),
        ("InvalidParameter.ErrTextContentLen", Refused, 1),
        ("FailedOperation", Refused, 1),
        ("SomethingNew", Refused, 1),
    ],
)
async def test_an_error_inside_http_200_is_sorted_by_its_code(tencent, connect, code, kind, calls):
    tencent.respond({"Suggestion": "Pass", "Error": {"Code": code}})
    with pytest.raises(kind):
        await connect().moderate(HELLO)
    assert len(tencent.calls) == calls


@pytest.mark.parametrize(
    ("status", "kind", "calls"),
    [
        (503, Unavailable, 3),
        (429, Unavailable, 3),
        (403, SetupError, 1),
        (404, SetupError, 1),
        (307, SetupError, 1),
        (413, Refused, 1),
    ],
)
async def test_other_statuses_are_sorted_too(tencent, connect, status, kind, calls):
    tencent.send(b'{"Response": {"Suggestion": "Pass"}}', status, {"Location": "/"})
    with pytest.raises(kind, match=f"HTTP {status}"):
        await connect().moderate(HELLO)
    assert len(tencent.calls) == calls


@pytest.mark.parametrize(
    ("wrong", "fix"),
    [
        ({"secret_key": "wrong"}, "`secret_key`"),
        ({"secret_id": "wrong"}, "`secret_id`"),
        ({"token": "expired"}, "`token`"),
        ({"region": "moon"}, "`region`"),
    ],
)
async def test_a_wrong_setting_is_named(connect, wrong, fix):
    with pytest.raises(SetupError, match=fix):
        await connect(**wrong).moderate(HELLO)


@pytest.mark.parametrize("method", ["TC3", "HmacSHA1"])
async def test_each_retry_is_signed_anew(tencent, connect, method):
    tencent.send(status=503, headers={"Retry-After": "2"}, times=1)
    tencent.hang_up(times=1)
    tencent.flag("hello")

    answer = await connect(signature_method=method).moderate(HELLO)

    first, second, _ = tencent.calls
    assert answer.verdict.suggestion == "Block"
    assert int(second.common["Timestamp"]) >= int(first.common["Timestamp"]) + 2
    assert second.signature != first.signature


async def test_pauses_between_retries_grow(tencent, connect):
    tencent.fail("InternalError", times=2)
    await connect().moderate(HELLO)
    first, second = connect.pauses
    assert 0 < first < second


async def test_no_retry_is_awaited_that_would_come_too_late(tencent, connect):
    tencent.send(status=429, headers={"Retry-After": "60"})
    with pytest.raises(Unavailable, match="HTTP 429"):
        await connect().moderate(HELLO)
    assert (len(tencent.calls), connect.pauses) == (1, [])


async def test_a_service_that_hangs_times_out(tencent, connect):
    tencent.hang()
    with pytest.raises(Unavailable, match=r"did not answer within 0\.2s"):
        await connect(timeout="0.2s").moderate(HELLO)
    assert connect.pauses == []


async def test_a_service_that_has_gone_is_unavailable(connect):
    async with TencentStandIn() as gone:
        provider = connect(**gone.settings)
    with pytest.raises(Unavailable, match=r"connection to 127\.0\.0\.1 failed"):
        await provider.moderate(HELLO)


async def test_a_dead_service_costs_nothing_until_it_has_rested(tencent, connect, clock):
    provider = connect()
    tencent.fail("InternalError")
    for _ in range(20):
        with pytest.raises(Unavailable, match="InternalError"):
            await provider.moderate(HELLO)
    assert len(tencent.calls) == 5 * 3

    tencent.recover()
    clock.skip(seconds=30)
    assert (await provider.moderate(HELLO)).verdict.suggestion == "Pass"


async def test_no_second_holds_more_calls_than_the_limit_retries_included(tencent, connect):
    tencent.rate_limit = 10
    tencent.fail("InternalError", times=8)
    provider = connect(rate_limit=10, timeout="30s")

    await asyncio.gather(*(provider.moderate(HELLO) for _ in range(15)))

    assert [call.error for call in tencent.calls] == [""] * 23


async def test_calls_that_cannot_get_their_turn_fail_without_being_sent(tencent, connect):
    provider = connect(rate_limit=2, timeout="1.5s")
    calls = (provider.moderate(HELLO) for _ in range(10))

    outcomes = await asyncio.gather(*calls, return_exceptions=True)

    assert [isinstance(outcome, Answer) for outcome in outcomes] == [True] * 2 + [False] * 8
    assert "`rate_limit`" in str(outcomes[-1])
    assert len(tencent.calls) == 2


async def test_an_unknown_code_reads_the_same_each_time_and_logs_its_id(tencent, connect, caplog):
    caplog.set_level(logging.INFO)
    request_id = "6ef60bec-0242-43af-bb20-270359fb54a7"
    tencent.respond({"Error": {"Code": "SomethingNew"}, "RequestId": request_id})
    with pytest.raises(Refused, match=r"an unknown error code$"):
        await connect().moderate(HELLO)
    assert request_id in caplog.text


PRIVATE = (SECRET_ID, SECRET_KEY, "temporary-token", "my private words")
ECHO = " ".join(PRIVATE)


@pytest.mark.parametrize(
    "echo",
    [
        lambda tencent: tencent.fail("AuthFailure.SignatureFailure", ECHO),
        lambda tencent: tencent.fail(f"InternalError.{ECHO}"),
        lambda tencent: tencent.respond({"Error": {"Code": ECHO}, "RequestId": ECHO}),
        lambda tencent: tencent.respond({"Suggestion": ECHO}),
        lambda tencent: tencent.send(ECHO.encode(), 500),
        lambda tencent: tencent.hang_up(f"{ECHO}\r\n\r\n".encode()),
        lambda tencent: tencent.hang_up(f"HTTP/1.1 500 {ECHO}\r\n\r\n".encode()),
    ],
    ids=["message", "code", "request id", "verdict", "body", "not http", "status line"],
)
async def test_what_a_service_echoes_reaches_no_error_or_log(tencent, connect, caplog, echo):
    caplog.set_level(logging.DEBUG)
    tencent.token = PRIVATE[2]
    echo(tencent)
    provider = connect(token=tencent.token)

    with pytest.raises(ModbotError) as raised:
        await provider.moderate(Request(content=PRIVATE[3]))

    shown = "".join(traceback.format_exception(raised.value)) + caplog.text + str(provider.settings)
    assert tencent.calls[0].text == PRIVATE[3]
    assert [secret for secret in PRIVATE if secret in shown] == []
