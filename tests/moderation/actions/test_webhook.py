"""The `webhook` action, against a receiver that checks its signature."""

import hashlib
import hmac
import logging

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer as Server

from modbot.testing import ChatRoom
from tests.harness.platforms import job
from tests.harness.ports import free_port

CONFIG = """
    actions: {webhook: {url: "%s", secret: %s}}
    libraries: {rivals: {words: examplecoin}}
    rules: [{name: r, when: {}, do: [delete, webhook]}]
    """


@pytest.fixture
async def receiver():
    async def receive(request):
        signed = f"{request.headers['X-Modbot-Timestamp']}.{await request.text()}".encode()
        expected = hmac.new(b"right", signed, hashlib.sha256).hexdigest()
        if request.headers["X-Modbot-Signature"] != f"sha256={expected}":
            return web.Response(status=401)
        server.received.append(await request.json())
        return web.Response(status=503 if len(server.received) == 1 else 204)

    app = web.Application()
    app.router.add_post("/hook-s3cret", receive)
    async with Server(app) as server:
        server.received, server.address = [], server.make_url("/hook-s3cret")
        yield server


async def test_it_is_signed_retried_and_holds_no_text(receiver):
    async with ChatRoom(CONFIG % (receiver.address, "right")) as room:
        await room.say("buy examplecoin")
        await room.skip(seconds=5)
        [case] = await room.cases()
    first, second = receiver.received
    assert (first, job(case, "webhook").status) == (second, "done")
    assert (first["rule"], first["done"], "text" in first) == ("r", ["delete"], False)


async def test_a_refusal_is_recorded_without_the_address(receiver, caplog):
    async with ChatRoom(CONFIG % (receiver.address, "wrong")) as room:
        await room.say("buy examplecoin")
        [case] = await room.cases()
    assert job(case, "webhook").detail == "The webhook answered 401."
    assert "s3cret" not in caplog.text


@pytest.mark.parametrize("port", ["s3cret", "99999", None])
async def test_an_address_that_cannot_be_reached_is_not_quoted(port, caplog):
    caplog.set_level(logging.INFO)
    async with ChatRoom(CONFIG % (f"http://127.0.0.1:{port or free_port()}/s3cret", "x")) as room:
        await room.say("buy examplecoin")
        [case] = await room.cases()
    detail = job(case, "webhook").detail
    assert detail.startswith("The webhook cannot be reached (")
    assert "s3cret" not in detail + caplog.text
