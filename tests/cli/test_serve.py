"""`serve`, as a command."""

import asyncio
import signal
import socket
from pathlib import Path

import aiohttp
import pytest

from modbot import Request
from modbot.providers.tencent import TencentProvider
from tests.harness.command import finish
from tests.standins.tencent import TencentStandIn

KEY = "{secret_id: app, secret_key: app-key}"


@pytest.mark.parametrize(
    ("serve", "problem"),
    [
        ("{}", "serve.keys holds no key"),
        (f"{{keys: [{KEY}, {KEY}]}}", "the same secret_id"),
        ("{keys: [{secret_id: app, secret_key: ''}]}", "secret_key: is empty"),
        (f"{{keys: [{KEY}], biz_types: {{x: {{}}}}}}", "3 to 32"),
    ],
)
def test_it_refuses_to_start_on_a_bad_config(modbot, serve, problem):
    Path("modbot.yaml").write_text(f"serve: {serve}")
    result = modbot("serve", "--port", 0)
    assert (result.code, problem in result.err) == (2, True)


async def test_it_needs_no_token_names_its_port_and_stops_on_sigterm(spawn, tmp_path):
    platforms = 'platforms: {discord: {token: "${DISCORD_TOKEN}"}}'
    Path("modbot.yaml").write_text(f"{platforms}\nserve: {{keys: [{KEY}]}}")
    server = await spawn("serve", "--port", "0")
    url = (await asyncio.wait_for(server.stderr.readline(), 30)).decode().split()[-1]
    assert url.startswith("http://127.0.0.1:")

    async with aiohttp.request("GET", f"{url}/?Content=private") as reply:
        assert "MissingParameter" in await reply.text()
    server.send_signal(signal.SIGTERM)

    result = await finish(server)
    assert (result.code, result.out, result.err) == (0, "", "")
    assert [path.name for path in tmp_path.iterdir()] == ["modbot.yaml"]


async def test_a_port_in_use_is_one_sentence(spawn):
    Path("modbot.yaml").write_text(f"serve: {{keys: [{KEY}]}}")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = await finish(await spawn("serve", "--port", str(taken.getsockname()[1])))
    [line] = result.err.splitlines()
    assert (result.code, "--port" in line) == (1, True)


async def test_a_call_in_hand_is_answered_after_sigterm(fork, clock):
    async with TencentStandIn(delay=0.5) as tencent:
        tencent.flag("tulips", "Ad")
        upstream = {"use": "tencent", **tencent.settings}
        Path("modbot.yaml").write_text(f"providers: [{upstream}]\nserve: {{keys: [{KEY}]}}")
        server = await fork("serve", "--port", "0")
        url = (await server.stderr.readline()).decode().split()[-1]
        settings = {"secret_id": "app", "secret_key": "app-key", "endpoint": url}
        caller = TencentProvider(TencentProvider.settings_model(**settings), clock)

        call = asyncio.create_task(caller.moderate(Request(content="tulips")))
        await tencent.wait_for_calls(1)
        server.send_signal(signal.SIGTERM)

        assert (await call).verdict.label == "Ad"
        await caller.close()
        assert (await finish(server)).code == 0
