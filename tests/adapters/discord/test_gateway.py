"""Starting, stopping and reconnecting, and what the operator is told."""

import asyncio
import gc
import traceback
from datetime import timedelta
from itertools import pairwise

import discord as library
import pytest
from pydantic import ValidationError

from modbot import Card, SetupError, Unavailable
from modbot_adapters.discord import DiscordAdapter


@pytest.fixture
def pauses(clock, monkeypatch):
    """Make every pause pass at once, and list their lengths."""
    lengths = []

    async def skip(seconds):
        lengths.append(seconds)
        clock.skip(seconds=seconds)

    monkeypatch.setattr(clock, "sleep", skip)
    return lengths


@pytest.mark.parametrize(
    ("settings", "hint"),
    [
        ({"token": "Bot hunter2"}, "not a Discord bot token"),
        ({"token": "hunter2\nx"}, "not a Discord bot token"),
        ({"token": ""}, "not a Discord bot token"),
        ({"token": "hunter2", "api_url": "discord.com"}, "must be an address"),
        ({"token": "hunter2", "api_url": "https://me:hunter2@example.org"}, "must be an address"),
    ],
)
def test_malformed_settings_are_explained_and_not_echoed(settings, hint):
    with pytest.raises(ValidationError, match=hint) as caught:
        DiscordAdapter.settings_model(**settings)

    assert "hunter2" not in str(caught.value)


async def test_a_rejected_token_says_where_to_get_another(discord, launch, caplog):
    caplog.set_level("DEBUG")
    token, discord.token = discord.token, "another"

    with pytest.raises(SetupError, match="Reset Token") as caught:
        await launch()

    assert "discord.errors" not in "".join(traceback.format_exception(caught.value))
    assert token not in f"{caught.value} {caplog.text}"


async def test_a_token_that_is_reset_later_stops_the_adapter(discord, host, launch):
    running = launch()
    await discord.until(lambda: host.connections)

    await discord.gateway.drop(4004)

    with pytest.raises(SetupError, match="Reset Token"):
        await running


async def test_an_address_that_is_not_the_api_is_named(discord, host, clock):
    settings = DiscordAdapter.settings_model(token="x", api_url=f"{discord.api_url}/typo")

    with pytest.raises(SetupError, match="api_url"):
        await DiscordAdapter(settings, clock).run(host)


async def test_a_missing_content_intent_is_fatal_and_costs_no_session(discord, launch):
    discord.content_intent = False

    with pytest.raises(SetupError, match="turn on Message Content Intent"):
        await launch()

    assert not discord.gateway.identified


async def test_without_the_members_intent_only_joins_are_lost(discord, server, host, launch):
    discord.members_intent = False
    launch()
    await discord.until(lambda: host.connections)

    message = await host.read(server.join().say("hi"))

    assert host.events == [message]
    assert ["Server Members Intent" in alert for alert in host.alerts] == [True]


@pytest.mark.usefixtures("adapter", "pauses")
async def test_the_members_intent_may_be_switched_off_while_running(discord, server, host):
    discord.members_intent = False

    await discord.gateway.drop(4014, resumable=False)
    await discord.until(lambda: discord.gateway.live)

    assert (await host.read(server.member().say("hi"))).text == "hi"
    assert "Server Members Intent" in host.alerts[0]


@pytest.mark.usefixtures("adapter")
async def test_missing_rights_are_named_on_joining_and_when_taken_away(discord, server, host):
    assert host.alerts == []

    server.bot_role.revoke("manage_messages", "moderate_members")
    await discord.until(lambda: host.alerts)
    other = discord.server()
    other.bot.set_roles()
    await discord.until(lambda: len(host.alerts) == 2)

    assert f"{server.community} the bot's role lacks Manage Messages, Timeout" in host.alerts[0]
    assert other.community in host.alerts[1]


async def test_a_server_that_is_down_does_not_hold_up_the_rest(discord, host, unstarted, launch):
    down = discord.server()
    down.available = False
    launch()

    await discord.until(lambda: host.connections)

    with pytest.raises(Unavailable, match="down"):
        await unstarted.restraints(down.community, down.owner.id)


async def test_it_stops_cleanly_and_can_run_again(discord, server, host, unstarted, launch):
    for run in (1, 2):
        running = launch()
        await discord.until(lambda run=run: host.connections == run)
        await host.read(server.member().say("hi"))
        running.cancel()
        with pytest.raises(asyncio.CancelledError):
            await running
        await discord.until(lambda: not discord.gateway.live)

    with pytest.raises(Unavailable, match="not connected"):
        await unstarted.post(server.general.id, Card(title="late"))


@pytest.mark.usefixtures("adapter")
async def test_a_dropped_connection_resumes_and_misses_nothing(discord, server, host):
    dropping = asyncio.create_task(discord.gateway.drop())
    await discord.until(lambda: not discord.gateway.live)
    meanwhile = server.member().say("meanwhile")
    await dropping

    await host.read(meanwhile)

    assert (discord.gateway.resumes, len(discord.gateway.identified)) == (1, 1)


@pytest.mark.usefixtures("adapter", "pauses")
async def test_a_lost_session_is_replaced(discord, server, host):
    await discord.gateway.drop(resumable=False)
    await discord.until(lambda: discord.gateway.live)

    assert (await host.read(server.member().say("hi"))).text == "hi"
    assert len(discord.gateway.identified) == 2


@pytest.mark.usefixtures("pauses")
async def test_endless_drops_stay_under_1000_sessions_a_day(discord, launch):
    discord.gateway.close_new_sessions_with = 4000
    launch()

    await discord.until(lambda: len(discord.gateway.identified) >= 12)

    gaps = [later - earlier for earlier, later in pairwise(discord.gateway.identified)]
    assert min(gaps) >= timedelta(seconds=4)
    assert min(gaps[8:]) > timedelta(days=1) / 1000


async def test_the_last_sessions_of_the_day_are_left_unspent(discord, host, launch, pauses):
    discord.gateway.sessions_left = 3
    launch()

    await discord.until(lambda: host.connections)

    assert 3600 in pauses
    assert "daily allowance" in host.alerts[0]


@pytest.mark.usefixtures("adapter")
async def test_a_burst_arrives_in_order_and_leaves_no_member_behind(discord, server, host):
    discord.spec.enabled = False
    said = [server.join(f"member{n}").say("hi") for n in range(500)]

    await host.read(said[-1])

    assert [event.id for event in host.events[1::2]] == [message.id for message in said]
    kept = [
        x for x in gc.get_objects() if type(x) is library.Member and x.guild.id == int(server.id)
    ]
    assert [str(member.id) for member in kept] == [server.bot.id]
