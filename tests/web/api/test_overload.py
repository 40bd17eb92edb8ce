"""More calls at once than the configured provider can take."""

import asyncio

from modbot import Answer, Provider, Verdict
from modbot.judging import backpressure
from tests.standins.tencent import TencentStandIn

KEYS = "serve: {keys: [{secret_id: app, secret_key: app-key}]}\n"


async def test_a_call_beyond_the_queue_is_refused(start_api, install, monkeypatch):
    asked, may_answer = asyncio.Event(), asyncio.Event()

    class Slow(Provider):
        async def moderate(self, request):
            asked.set()
            await may_answer.wait()
            return Answer(verdict=Verdict.block("Ad"))

    install("provider", "slow", Slow)
    monkeypatch.setattr(backpressure, "MOST_WAITING_IN_ONE", 1)
    api = await start_api(KEYS + "providers: [slow]")
    first = asyncio.create_task(api.moderate("one"))
    await asked.wait()
    assert await api.error({"Content": "dHdv"}) == "RequestLimitExceeded"
    may_answer.set()
    assert [(await first).Suggestion, (await api.moderate("two")).Suggestion] == ["Block"] * 2


async def test_a_call_beyond_the_providers_rate_limit_is_refused(start_api):
    async with TencentStandIn() as tencent:
        entry = tencent.settings | {"use": "tencent", "rate_limit": 1, "timeout": "1s"}
        api = await start_api(KEYS + f"providers: [{entry}]")
        codes = await asyncio.gather(*(api.error({"Content": text}) for text in ("b25l", "dHdv")))
    assert set(codes) == {None, "RequestLimitExceeded"}
