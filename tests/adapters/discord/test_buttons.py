"""Buttons and forms carry their whole command, so that the adapter remembers nothing."""

import asyncio

import pytest

from modbot import Button, Card, Field, Mention

CONFIRM = Button(label="Confirm", command="queue confirm 12")
APPEAL = Button(label="Appeal", command="appeal 12", form=Field("reason", "Why? Say | explain"))


async def posted(adapter, channel, *buttons):
    return channel.messages[await adapter.post(channel.id, Card(title="Case", buttons=buttons))]


async def test_a_press_is_its_command_by_the_presser_in_that_room(adapter, server, host):
    room, moderator = server.staff_room(), server.moderator()

    press = await moderator.press(await posted(adapter, room, CONFIRM), "Confirm")

    [got] = host.invocations
    assert (got.command, got.text, got.options, got.target) == ("queue", "confirm 12", {}, None)
    assert (got.caller.id, got.community.id, got.room.id) == (
        moderator.id,
        server.community,
        room.id,
    )
    assert press.private


@pytest.mark.parametrize("answer", ["It was a quote.\nSorry.", ""])
async def test_a_form_is_asked_first_and_its_answer_joins_the_command(
    adapter, server, host, answer
):
    alice = server.member()
    await adapter.tell(alice.id, Card(title="Muted", buttons=(APPEAL,)))

    press = await alice.press(alice.dms[0], "Appeal")
    assert (press.form["title"], host.invocations) == ("Appeal", [])
    assert press.form["components"][0]["label"] == APPEAL.form.label
    await press.fill(answer)

    [got] = host.invocations
    assert (got.command, got.text, got.options) == ("appeal", "12", {"reason": answer})
    assert got.community is None


async def test_a_button_and_an_open_form_outlive_a_restart(
    discord, server, host, unstarted, launch
):
    alice, first = server.member(), launch()
    await discord.until(lambda: host.connections)
    card = await posted(unstarted, server.general, APPEAL)
    open_form = await alice.press(card, "Appeal")
    first.cancel()
    await asyncio.wait([first])
    launch()
    await discord.until(lambda: host.connections == 2)

    await open_form.fill("before")
    await (await alice.press(card, "Appeal")).fill("after")

    assert [got.options["reason"] for got in host.invocations] == ["before", "after"]


async def test_ten_buttons_with_long_wording_fit_and_keep_their_commands(adapter, server, host):
    commands = [f"appeal {n}".ljust(60, "0") for n in range(10)]
    buttons = [
        Button(label=f"{n}{'я' * 99}", command=command, form=Field("reason", "为" * 99))
        for n, command in enumerate(commands)
    ]
    card = await posted(adapter, server.general, *buttons)

    await (await server.member().press(card, list(card.buttons)[9])).fill("why")

    [got] = host.invocations
    assert (f"{got.command} {got.text}", got.options) == (commands[9], {"reason": "why"})


@pytest.mark.parametrize("data", ["nonsense", " ", "||", "|a|b", "appeal 1|reason", "😀" * 50])
async def test_a_malformed_press_is_handed_over_as_a_command_to_answer(adapter, server, host, data):
    press = await server.member().forge(data)

    assert press.text == "Done"
    assert host.invocations[0].command


async def test_an_edit_replaces_text_and_buttons_and_pings_nobody(adapter, server):
    card = await posted(adapter, server.general, CONFIRM)

    decided = Card(lines=(("Confirmed by ", Mention("42", "mod")),))
    await adapter.edit(server.general.id, card.id, decided)

    assert (card.text, card.buttons, card.pinged) == ("Confirmed by <@42>", {}, set())


async def test_a_card_that_is_gone_needs_no_edit(discord, adapter, server):
    card = await posted(adapter, server.general, CONFIRM)
    card.deleted = True

    await adapter.edit(server.general.id, card.id, Card(title="Decided"))

    assert [call.status for call in discord.called("edit")] == [404]
