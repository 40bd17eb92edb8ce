"""What the HTTP client guarantees, and that the bot builds no other."""

import ast
import gzip
import logging
import traceback
from pathlib import Path

import httpx
import pytest
from aiohttp import web

import modbot
from modbot.http_client import (
    LARGEST_REPLY,
    ConnectionFailed,
    ReplyTooLarge,
    new_client,
)
from modbot.http_server import listen
from tests.harness.ports import free_port


@pytest.fixture
async def server():
    """Answers with `reply`, the arguments of a response, and keeps the `requests`."""

    class Server:
        reply, requests = {}, []

    async def answer(request):
        Server.requests.append(request)
        return web.Response(**Server.reply)

    app = web.Application()
    app.router.add_route("*", "/{path:.*}", answer)
    async with listen(app, "127.0.0.1", 0, name="test") as [Server.url]:
        yield Server


@pytest.fixture
async def client():
    async with new_client() as client:
        yield client


@pytest.mark.parametrize("location", ["/elsewhere", "http://127.0.0.1:no-port/"])
async def test_a_redirect_is_only_a_status(server, client, location):
    server.reply = {"status": 307, "headers": {"Location": location}}
    assert ((await client.post(server.url)).status_code, len(server.requests)) == (307, 1)


async def test_no_cookie_is_sent_back(server, client):
    server.reply = {"headers": {"Set-Cookie": "seen=1"}}
    await client.get(server.url)
    await client.get(server.url)
    assert "Cookie" not in server.requests[1].headers


async def test_nothing_is_decompressed(server, client):
    packed = gzip.compress(bytes(100_000))
    server.reply = {"body": packed, "headers": {"Content-Encoding": "gzip"}}
    assert (await client.get(server.url)).content == packed
    assert server.requests[0].headers["Accept-Encoding"] == "identity"


async def test_a_reply_has_a_largest_size(server, client):
    server.reply = {"body": bytes(LARGEST_REPLY + 1)}
    with pytest.raises(ReplyTooLarge):
        await client.get(server.url)
    server.reply = {"body": bytes(LARGEST_REPLY)}
    assert len((await client.get(server.url)).content) == LARGEST_REPLY


async def test_a_name_and_password_in_the_address_are_sent(server, client):
    await client.get(server.url.replace("//", "//ann:pw@") + "/a%2Fb?c=%26")
    [request] = server.requests
    assert (request.headers["Authorization"], request.raw_path) == (
        "Basic YW5uOnB3",
        "/a%2Fb?c=%26",
    )


async def test_no_address_is_logged_and_other_clients_still_log(server, client, caplog):
    caplog.set_level(logging.DEBUG)
    await client.get(f"{server.url}/s3cret")
    async with httpx.AsyncClient() as other:
        await other.get(f"{server.url}/public")
    assert ("s3cret" in caplog.text, "/public" in caplog.text) == (False, True)


async def test_a_failure_names_only_its_kind(client):
    url = f"http://127.0.0.1:{free_port()}/s3cret"
    with pytest.raises(ConnectionFailed, match=r"^ClientConnectorError$") as raised:
        await client.get(url)
    assert "127.0.0.1" not in "".join(traceback.format_exception(raised.value))


VERBS = ["request", "stream", "get", "post", "put", "patch", "delete", "head", "options"]
OTHER_CLIENTS = (
    *(f"httpx.{name}" for name in ("AsyncClient", "Client", *VERBS)),
    *(f"aiohttp.{name}" for name in ("ClientSession", "client", "request")),
    *(
        "http.client",
        "urllib.request.urlopen",
        "request.urlopen",
        "urllib3",
        "requests",
        "httpcore",
    ),
)


def clients_named_in(path):
    """An import rule sees no further into a library than its top package, so read the source."""
    names = set()
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    # To take a client as an argument is not to build one.
    annotations = {node.annotation for node in nodes if isinstance(node, ast.arg)}
    for node in nodes:
        if node in annotations:
            continue
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            names.add(f"{node.value.id}.{node.attr}")
    return names.intersection(OTHER_CLIENTS)


def test_only_the_factory_builds_a_client():
    root = Path(modbot.__file__).parent
    builders = [path for path in root.rglob("*.py") if clients_named_in(path)]
    assert builders == [root / "http_client.py"]
