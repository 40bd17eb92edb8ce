"""`/healthz` while an adapter tries to get its connection back."""

import asyncio

import aiohttp
import pytest

from tests.harness.ports import free_port
from tests.standins.proxy import ProxyStandIn


@pytest.mark.parametrize("platform", ["discord", "telegram"])
async def test_two_minutes_without_a_connection_are_unhealthy(
    platform, discord, telegram, start_bot, clock
):
    async def health():
        async with aiohttp.request("GET", f"http://127.0.0.1:{port}/healthz") as response:
            return response.status, (await response.json())[platform]

    async def skip_until(expected):
        async with asyncio.timeout(20):
            while await health() != expected:
                clock.skip(seconds=10)
                await asyncio.sleep(0.02)

    standin, port = {"discord": discord, "telegram": telegram}[platform], free_port()
    async with ProxyStandIn("socks5") as proxy:
        await start_bot(
            f"proxy: {proxy.url()}\nmonitoring: {{port: {port}}}\nplatforms:\n  {standin.config}"
        )
        clock.skip(minutes=3)
        assert await health() == (200, True)

        proxy.is_down, cut_at = True, clock.now()
        proxy.hang_up()
        await skip_until((503, False))
        assert (clock.now() - cut_at).total_seconds() >= 120

        proxy.is_down = False
        telegram.say_privately(telegram.user("Ann"), "ends the long poll")
        await skip_until((200, True))
