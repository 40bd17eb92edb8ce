"""Every interaction is acknowledged in time, and answered in private."""

import asyncio

import pytest

from modbot import Card, Invocation, Mention, Refused
from modbot_adapters.discord import fair_queue


async def test_commands_pass_a_message_path_that_is_blocked_and_full(
    discord, server, host, launch, monkeypatch
):
    monkeypatch.setattr(fair_queue, "_BACKLOG", 5)
    alice, unblocked, handle = server.member(), asyncio.Event(), host.handle

    async def stuck_on_messages(*events):
        if not isinstance(events[0], Invocation):
            await unblocked.wait()
        await handle(*events)

    host.handle = stuck_on_messages
    launch()
    await discord.until(lambda: host.connections)
    said = [alice.say("flood") for _ in range(20)]

    use = await alice.command("appeal")

    assert (use.text, host.events) == ("Done", [])
    assert set(host.drops) == {"overflow"}
    unblocked.set()
    assert (await host.read(said[0])).text == "flood"


@pytest.mark.usefixtures("adapter")
async def test_a_command_that_hangs_holds_up_no_other(discord, server, host):
    handle, both = host.handle, asyncio.Barrier(2)

    async def wait_for_the_other(*events):
        await both.wait()
        await handle(*events)

    host.handle = wait_for_the_other

    uses = await asyncio.gather(*(server.member().command("appeal") for _ in range(2)))

    assert [use.text for use in uses] == ["Done", "Done"]


async def test_the_bots_global_rate_limit_does_not_delay_an_answer(discord, server, adapter):
    discord.throttle("post", 20, everywhere=True)
    posting = asyncio.create_task(adapter.post(server.general.id, Card(title="slow")))
    await discord.until(lambda: discord.called("post"))

    use = await server.member().command("appeal")

    assert (use.text, posting.done()) == ("Done", False)
    posting.cancel()


@pytest.mark.usefixtures("adapter")
async def test_later_answers_follow_in_order_privately_and_ping_nobody(server, host):
    alice = server.member()
    use = await alice.command("appeal")
    respond = host.invocations[0].respond

    await asyncio.gather(*(respond(Card(lines=((Mention(alice.id, ""), n),))) for n in "12"))

    assert use.text == f"Done\n<@{alice.id}>1\n<@{alice.id}>2"
    assert use.private
    assert not any(answer.pinged for answer in use.answers)


@pytest.mark.usefixtures("adapter")
async def test_an_answer_after_a_quarter_of_an_hour_is_refused(server, host, clock):
    await server.member().command("appeal")
    clock.skip(minutes=16)

    with pytest.raises(Refused, match="15 minutes"):
        await host.invocations[0].respond(Card(title="late"))


@pytest.mark.usefixtures("adapter")
async def test_a_command_that_discord_gave_up_on_does_not_run(discord, server, host, clock):
    alice = server.member()
    late = asyncio.create_task(alice.command("appeal", reason="late"))
    await discord.until(lambda: discord.interactions)
    clock.skip(seconds=4)
    await discord.until(lambda: discord.called("acknowledge"))

    await alice.command("appeal", reason="again")

    assert [call.status for call in discord.called("acknowledge")] == [404, 204]
    assert [got.options["reason"] for got in host.invocations] == ["again"]
    late.cancel()


@pytest.mark.usefixtures("adapter")
async def test_an_acknowledgement_whose_receipt_is_lost_still_runs_once(discord, server, host):
    discord.fail("acknowledge", None, after_acting=True)

    use = await server.member().command("appeal")

    assert [call.status for call in discord.called("acknowledge")] == [None, 400]
    assert (use.text, len(host.invocations)) == ("Done", 1)


@pytest.mark.usefixtures("adapter")
async def test_a_fault_is_answered_and_no_token_or_text_is_logged(discord, server, host, caplog):
    caplog.set_level("DEBUG")

    async def broken(invocation):
        raise ValueError(invocation.options["reason"])

    host.handle = broken
    discord.throttle("answer", 0.01)

    use = await server.member().command("appeal", reason="private words")

    assert "did not work" in use.text
    assert "private words" not in use.text + caplog.text
    assert use.token not in caplog.text
