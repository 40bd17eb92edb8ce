"""Listening for HTTP."""

import logging
import socket

import pytest
from aiohttp import web

from modbot import SetupError
from modbot.http_client import ConnectionFailed, new_client
from modbot.http_server import listen


async def test_it_serves_only_while_the_block_runs_and_logs_no_address(caplog):
    caplog.set_level(logging.DEBUG)
    async with new_client() as client:
        async with listen(web.Application(), "127.0.0.1", 0, name="page") as [url]:
            assert (await client.get(f"{url}/s3cret")).status_code == 404
        with pytest.raises(ConnectionFailed):
            await client.get(url)
    assert "s3cret" not in caplog.text


async def test_a_port_in_use_names_the_listener_and_the_cause():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(SetupError, match=f"^page cannot listen on 127.0.0.1:{port}: .*in use"):
            async with listen(web.Application(), "127.0.0.1", port, name="page"):
                pass


async def test_an_error_in_the_block_is_not_taken_for_a_failure_to_listen():
    with pytest.raises(OSError, match="the disk"):
        async with listen(web.Application(), "127.0.0.1", 0, name="page"):
            raise OSError("the disk")
