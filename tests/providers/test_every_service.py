"""What each of the smaller remote providers promises alike."""

import asyncio

import pytest

from modbot import Request
from modbot.errors import SetupError, Unavailable
from tests.standins.ccb import CcbStandIn
from tests.standins.ilivedata import ILiveDataStandIn
from tests.standins.openai import GuardStandIn, OpenAIStandIn

SERVICES = {
    "ccb": (CcbStandIn, "secret_key", (20002, 99)),
    "guard": (GuardStandIn, "api_key", ("unsafe\nS12",)),
    "ilivedata": (ILiveDataStandIn, "secret_key", (130,)),
    "openai": (OpenAIStandIn, "api_key", ("sexual",)),
}
NO_VERDICT = [
    b"",
    b"<html>safe</html>",
    b"{}",
    b'{"errorCode": 0, "textSpam": {}, "results": [{}], "choices": [{"message": {}}]}',
    b'{"textSpam": {"result": 3}, "results": [], "choices": [], "Response": {"Data": {}}}',
    b'{"textSpam": {"result": false}, "Response": {"Data": {"StatusCode": 0, "Type": null}}}',
]


@pytest.fixture(params=SERVICES)
def name(request):
    return request.param


@pytest.fixture
async def service(name):
    stand_in, _, verdict = SERVICES[name]
    async with stand_in() as service:
        service.flag("turnips", *verdict)
        yield service


@pytest.fixture
def provider(name, service, provider_for):
    return provider_for(name, service, rate_limit=100)


async def test_harmless_text_passes_however_it_is_spelt(service, provider):
    answer = await provider.moderate(Request(content="a+b=c & 你好 100% \ud800"))

    assert answer.verdict.suggestion == "Pass"
    assert service.calls[0].text == "a+b=c & 你好 100% \ufffd"


@pytest.mark.parametrize(
    "text", ["turnips" + "😀" * 9000, "😀" * 9000 + "turnips"], ids=["start", "end"]
)
async def test_a_long_text_is_read_from_end_to_end_within_the_limits(service, provider, text):
    verdict = (await provider.moderate(Request(content=text))).verdict

    assert (verdict.label, verdict.suggestion) == ("Porn", "Block")
    assert {call.error for call in service.calls} == {""}


async def test_a_wrong_key_is_for_the_operator_and_is_not_retried(name, service, provider_for):
    provider = provider_for(name, service, **{SERVICES[name][1]: "hunter2"})

    with pytest.raises(SetupError, match="key") as caught:
        await provider.moderate(Request(content="hello"))

    assert len(service.calls) == 1
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize("body", NO_VERDICT)
async def test_a_reply_without_a_verdict_is_never_a_pass(service, provider, body):
    service.send(body)

    with pytest.raises(Unavailable, match="no readable verdict"):
        await provider.moderate(Request(content="hello"))


async def test_a_passing_outage_is_retried(service, provider):
    service.send(status=503, times=2)

    assert (await provider.moderate(Request(content="turnips"))).verdict.objects


async def test_a_burst_stays_within_the_rate_limit(name, service, provider_for):
    service.rate_limit = 3
    provider = provider_for(name, service, rate_limit=3)

    await asyncio.gather(*(provider.moderate(Request(content="hello")) for _ in range(4)))

    assert [call.error for call in service.calls] == [""] * 4
