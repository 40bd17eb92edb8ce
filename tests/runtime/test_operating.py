"""Health, metrics and JSON logs."""

import asyncio
import json
import logging
import socket

import aiohttp
import pytest

from modbot import SetupError
from modbot.cli.logs import start_logging
from tests.harness.platforms import BAD
from tests.harness.ports import free_port


async def test_health_and_metrics_follow_the_bot(scene, modbot, telegram, monkeypatch):
    monkeypatch.setenv("MODBOT_MONITORING_PORT", str(port := free_port()))
    await scene.start()
    await scene.say(scene.ann, BAD)
    async with aiohttp.ClientSession() as session:
        metrics = await (await session.get(f"http://127.0.0.1:{port}/metrics")).text()
    assert 'modbot_cases_total{rule="blocklist"} 1.0' in metrics
    assert 'modbot_actions_total{action="delete",status="done"} 1.0' in metrics
    healthy = await asyncio.to_thread(modbot, "health")
    assert (healthy.code, healthy.objects) == (0, [{"telegram": True, "database": True}])

    telegram.token = "1:revoked"
    scene.group.say(scene.ann, "hello")
    await scene.bot.task
    assert (await asyncio.to_thread(modbot, "health")).code == 1
    await scene.bot.stop()
    assert "No bot answers" in (await asyncio.to_thread(modbot, "health")).err


async def test_a_port_in_use_is_one_sentence(scene):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        policy = f"monitoring: {{port: {taken.getsockname()[1]}}}"
        with pytest.raises(SetupError, match=r"monitoring cannot listen on 127\.0\.0\.1"):
            await scene.start(policy)


def test_json_logs_are_one_object_a_line_and_quote_no_foreign_error(capsys):
    start_logging("json")
    try:
        raise ValueError("a secret")
    except ValueError:
        logging.getLogger("modbot.test").exception("two\nlines")
    entry = json.loads(capsys.readouterr().err)
    assert (entry["level"], entry["message"]) == ("ERROR", "two\nlines")
    assert entry["error"].startswith("ValueError at")
    assert "a secret" not in entry["error"]
