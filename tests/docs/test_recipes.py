"""Each recipe of docs/recipes.md, as written there, has the effect that it promises."""

import re
from pathlib import Path

import pytest

from modbot import Attachment
from modbot.testing import ChatRoom, message, text_of

PAGE = (Path(__file__).parents[2] / "docs" / "recipes.md").read_text("utf-8")
RECIPES = {
    re.sub(r"\W+", "_", title.lower()): code.replace("discord:123", "memory:test")
    for title, code in re.findall(r"(?ms)^## (.*?)\n.*?^```\w+\n(.*?)^```", PAGE)
}
CHECKS = {}
INSULT = "you are a moron"
LINK = "see https://example.com/page"


def check(function):
    CHECKS[function.__name__] = function


async def removes(room, text, **fields):
    return room.is_deleted(await room.say(text, **fields))


@check
async def watch_without_acting(room):
    assert not await removes(room, INSULT)
    assert room.cards("mods")


@check
async def block_a_word(room):
    assert await removes(room, "I like examplecoin")


@check
async def block_a_site(room):
    assert await removes(room, LINK)


@check
async def allow_a_word(room):
    assert not await removes(room, INSULT)


@check
async def remove_swearing(room):
    assert await removes(room, "this is fucking great")


@check
async def ban_stickers(room):
    assert await removes(room, "", attachments=(Attachment(key="a", kind="sticker"),))


@check
async def question_every_newcomer(room):
    await room.join("cy")
    assert room.muted_until("cy")


@check
async def stop_a_raid(room):
    await room.join("cy")
    assert room.muted_until("cy")


@check
async def clean_up_after_a_spammer(room):
    assert room.banned_until("bob")
    assert room.is_deleted(room.earlier)


@check
async def speak_russian(room):
    await room.say(INSULT)
    assert re.search("[а-я]", text_of(*room.cards()))


@check
async def block_invites_to_other_groups(room):
    assert not await removes(room, "https://discord.gg/ours")
    assert await removes(room, "https://discord.gg/theirs")


@check
async def no_links_from_newcomers(room):
    assert await removes(room, LINK, author="cy")
    for number in range(5):
        await room.say(f"good morning {number}")
        await room.skip(minutes=11)
    assert not await removes(room, LINK)


@check
async def links_in_one_room_only(room):
    assert room.is_deleted(await room.say(LINK))
    assert not room.is_deleted(await room.say(LINK, room="456"))


@check
async def block_programs(room):
    assert await removes(room, "", attachments=(Attachment(key="a", name="game.exe"),))
    assert not await removes(room, "", attachments=(Attachment(key="b", name="notes.pdf"),))


@check
async def stop_shouting(room):
    await room.say("GOOD MORNING TO ALL OF YOU")
    assert "Please do not shout." in text_of(*room.cards())


@check
async def ban_at_the_third_strike(room):
    for _ in range(3):
        assert not room.banned_until("ann")
        await room.say(INSULT)
        await room.skip(hours=2)
    assert room.banned_until("ann")


@check
async def leave_a_room_or_a_member_alone(room):
    assert not room.is_deleted(await room.say(INSULT, room="456"))
    assert not await removes(room, INSULT, author="789")
    assert await removes(room, INSULT)


@check
async def allow_faster_chat(room):
    now = room.clock.now()
    removed = [await removes(room, f"line {number}", sent_at=now) for number in range(21)]
    assert not any(removed[:19])
    assert removed[-1]


@check
async def greet_newcomers(room):
    await room.join("cy")
    assert "make yourself at home" in text_of(*room.cards())


@check
async def clear_away_the_bot_s_warnings(room):
    await room.say(INSULT)
    warning = message(id="card-0")  # The first thing that the bot posted.
    assert not room.is_deleted(warning)
    await room.skip(minutes=11)
    assert room.is_deleted(warning)


@pytest.mark.parametrize("name", sorted({*RECIPES, *CHECKS}))
async def test_a_recipe_does_what_it_says(name):
    recipe = RECIPES[name]
    is_command = recipe.startswith("/")
    async with ChatRoom("" if is_command else recipe, review_room="mods") as room:
        room.earlier = await room.say("hello", author="bob")
        if is_command:
            await room.command(recipe, by=room.moderator())
        await CHECKS[name](room)
