"""The stand-in refuses what Discord refuses, and its check against the spec can fail."""

from datetime import timedelta

import aiohttp
import pytest

from tests.standins.discord.limits import RateLimits
from tests.standins.discord.spec import description
from tests.standins.discord.standin import Discord

needs_spec = pytest.mark.skipif(description() is None, reason="Discord's OpenAPI file is absent")


async def call(discord, method, path, **body):
    headers = {"Authorization": f"Bot {discord.token}"}
    async with aiohttp.request(
        method, discord.api_url + path, json=body, headers=headers
    ) as answer:
        return answer.status, (await answer.json()).get("code")


@needs_spec
async def test_a_request_that_breaks_the_spec_fails_the_test(clock):
    async def post_with_a_wrong_type():
        async with Discord(clock) as discord:
            path = f"/channels/{discord.server().general.id}/messages"
            await call(discord, "POST", path, content="hi", tts="yes")

    with pytest.raises(AssertionError, match=r"post: \$\.tts"):
        await post_with_a_wrong_type()


@needs_spec
async def test_an_answer_or_event_that_breaks_the_spec_is_caught(discord, server):
    alice = server.member()
    alice.user.name = None

    alice.say("hi")
    await call(discord, "GET", f"/guilds/{server.id}/members/{alice.id}")

    assert ["username" in violation for violation in discord.spec.violations] == [True, True]
    discord.spec.violations.clear()


async def test_limits_that_the_spec_leaves_out_are_enforced(discord, server, clock):
    alice, messages = server.member(), f"/channels/{server.general.id}/messages"
    old = [alice.say("a").id, alice.say("b").id]
    clock.skip(days=15)
    timeout = {"communication_disabled_until": (clock.now() + timedelta(days=29)).isoformat()}
    member = f"/guilds/{server.id}/members/{alice.id}"

    assert await call(discord, "POST", messages, content="x" * 2001) == (400, 50035)
    assert await call(discord, "POST", f"{messages}/bulk-delete", messages=old) == (400, 50034)
    assert await call(discord, "PATCH", member, **timeout) == (400, 50035)


async def test_a_careless_client_pings_everyone_and_is_rate_limited(discord, server):
    discord.rate_limits = RateLimits(calls=1, seconds=60)
    path = f"/channels/{server.general.id}/messages"

    statuses = [(await call(discord, "POST", path, content="@everyone"))[0] for _ in range(2)]

    assert statuses == [200, 429]
    assert server.general.posts[0].pinged == {"everyone"}
