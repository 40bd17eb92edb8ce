"""The `notes` plugin."""

import re

import pytest

from modbot.contrib import notes
from modbot.contrib.banlists.sentences import SENTENCES
from modbot.testing import ChatRoom, text_of

ON = "features: {notes: on}\n"
LOUD = "**Ask** @everyone or @ann_smith\nhttp://,@ann_smith <@&1>"


@pytest.fixture
async def room():
    async with ChatRoom("features: {notes: {rules: Be kind.}}") as room:

        async def ask(line, by="mod"):
            return text_of(*await room.command(line, by=by))

        room.moderator()
        room.ask = ask
        yield room


async def test_saved_rules_replace_the_configs_and_outlast_a_restart(room):
    assert await room.ask("/rules", "ann") == "Be kind."
    await room.ask("/savenote Rules 1. No adverts.\n2. No insults.")
    await room.restart()
    assert await room.ask("/rules", "ann") == "1. No adverts.\n2. No insults."
    await room.ask("/delnote rules")
    assert await room.ask("/rules", "ann") == "Be kind."


@pytest.mark.parametrize("line", ["/savenote faq Mine", "/delnote faq", "/postnote faq"])
async def test_only_moderators_write_and_post(room, line):
    await room.ask("/savenote faq Read it.")
    assert (await room.ask(line, "ann")).startswith("Only")
    assert (await room.ask("/note faq", "ann"), room.cards()) == ("Read it.", [])


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("Правила", "ПРАВИЛА"),
        ("常见问题", "常见问题"),
        ("café", "CAFE\u0301"),
        ("ж" * 32, "Ж" * 32),
    ],
)
async def test_a_name_in_any_script_works_typed_and_by_button(room, name, typed):
    await room.ask(f"/savenote {name} The answer.")
    [listing] = await room.command("/notes")
    await room.restart()
    assert await room.ask(f"/note {typed}", "ann") == "The answer."
    assert text_of(*await room.press(listing, name)) == "The answer."
    await room.ask(f"/delnote {typed}")
    assert text_of(*await room.press(listing, name)).startswith("There is no such note")


async def test_names_texts_and_their_number_are_bounded(room):
    assert "at most 32" in await room.ask(f"/savenote {'x' * 33} text")
    assert "has 1502 characters" in await room.ask(f"/savenote big {'😀' * 751}")
    assert await room.ask("/notes") == "No notes are saved yet."
    for number in range(50):
        await room.ask(f"/savenote {number:032} text")
    assert "50 notes already" in await room.ask("/savenote more text")
    assert (await room.ask(f"/savenote {0:032} new")).startswith("Saved")
    [listing] = await room.command("/notes")
    assert (len(listing.buttons), f"{49:032}" in text_of(listing)) == (10, True)
    assert len(text_of(listing)) < 2000


async def test_a_note_is_text_on_telegram_and_stays_in_its_group(scene, telegram):
    await scene.start(ON)
    await scene.command(scene.mod, f"/savenote помощь {LOUD}")
    answer = await scene.command(scene.ann, "/note помощь")
    assert answer == LOUD.replace(" @", " @\u200b").replace(",@", ",@\u200b")
    assert not telegram.called("sendMessage")[-1].get("entities")

    other = telegram.group()
    assert "no such note" in await scene.command(other.member(), "/note помощь", room=other)


async def test_a_note_is_text_on_discord_and_can_be_posted_for_all(server, on_discord):
    bot = await on_discord(ON)
    ann = server.member()
    assert "one word" in (await server.owner.command("savenote", name="a b", text="x")).text
    await server.owner.command("savenote", name="帮助", text=LOUD)
    [listing] = (await ann.command("notes")).answers
    [answer] = (await ann.press(listing, "帮助")).answers
    await server.owner.command("postnote", name="帮助")
    await bot.settled()

    [post] = server.general.posts
    assert post.text == answer.text
    assert post.text.startswith(r"\*\*Ask\*\*")
    assert not post.pinged
    assert not answer.pinged


@pytest.mark.parametrize("sentences", [notes._SENTENCES, SENTENCES])
def test_each_language_has_every_sentence_with_the_same_values(sentences):
    def shape(language):
        return {k: sorted(re.findall(r"{\w+}", v)) for k, v in sentences[language].items()}

    assert shape("en") == shape("ru") == shape("zh")
