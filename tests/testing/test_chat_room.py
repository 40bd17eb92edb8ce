"""What `ChatRoom` can play."""

import pytest

from modbot import Card
from modbot.testing import ChatRoom, text_of

BLOCKLIST = """
rules: [{name: no-links, when: {has: link}, do: [delete, warn], strikes: 1}]
"""


async def test_a_command_is_carried_out_only_with_the_right_for_it():
    async with ChatRoom() as room:
        assert "moderator" in text_of(*await room.command("/mute @bob 10m"))
        await room.command("/mute @bob 10m", by=room.moderator(rights=["moderate"]))
        assert not room.muted_until("bob")
        assert await room.command("/mute @bob 10m", by=room.moderator())
        assert room.muted_until("bob")
        await room.skip(minutes=11)
        assert not room.muted_until("bob")


async def test_a_command_can_reply_to_a_message():
    async with ChatRoom() as room:
        await room.command("/ban", by=room.moderator(), reply_to=await room.say("hi", author="bob"))
        assert room.banned_until("bob")


async def test_an_appeal_goes_by_form_to_the_review_room_and_is_decided_after_a_restart():
    async with ChatRoom(BLOCKLIST, review_room="mods") as room:
        sent = await room.say("see https://example.org")
        assert await room.press(room.cards()[-1], "Appeal", answer="It is my homework.")
        await room.restart()
        assert room.is_deleted(sent)
        card = room.cards("mods")[-1]
        assert "It is my homework." in text_of(card)
        await room.press(card, card.buttons[0].label, by="bob")
        assert not (await room.cases())[0].is_void
        await room.press(card, card.buttons[0].label, by=room.moderator())
        assert (await room.cases())[0].is_void
        assert room.cards("mods")[-1] != card


async def test_a_restart_can_change_the_config():
    async with ChatRoom() as room:
        assert not room.is_deleted(await room.say("see https://example.org"))
        await room.restart(BLOCKLIST)
        assert room.is_deleted(await room.say("see https://example.org/more"))


async def test_a_private_command_and_the_buttons_of_its_reply_have_no_community():
    async with ChatRoom(BLOCKLIST) as room:
        await room.say("see https://example.org")
        [record] = await room.command("/strikes", room=None)
        await room.press(record, "Appeal", answer="A mistake.")
        assert (await room.cases())[0].appeal.status == "open"


async def test_a_newcomer_is_held_and_one_who_left_is_not_kicked():
    async with ChatRoom("gate: always\nchallenge: {at_deadline: kick}") as room:
        await room.join("bob")
        await room.join("eve")
        assert room.muted_until("bob")
        await room.leave("bob")
        await room.skip(days=1)
        kicked = [c.member for c in await room.cases() for j in c.jobs if j.order.name == "kick"]
        assert kicked == ["eve"]


async def test_a_mistake_in_a_test_is_named():
    async with ChatRoom(BLOCKLIST) as room:
        await room.say("see https://example.org")
        [card] = room.cards()
        with pytest.raises(ValueError, match=r"no button 'Apeal' among \['Appeal'\]"):
            await room.press(card, "Apeal")
        with pytest.raises(ValueError, match="did not send"):
            await room.press(Card(buttons=card.buttons), "Appeal")
        with pytest.raises(ValueError, match="no such right"):
            room.moderator(rights=["admin"])
