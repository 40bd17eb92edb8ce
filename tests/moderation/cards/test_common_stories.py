"""What is said as a case goes from its notice to an appeal, or is undone."""

import re

import pytest

from tests.harness.platforms import BAD, always
from tests.harness.verdicts import DICTATED

pytestmark = pytest.mark.usefixtures("dictated")

LIKELY = "Ad/Promotion 75"


def told(scene, member):
    return "\n".join(card["text"] for card in scene.telegram.inboxes[member])


async def test_the_card_says_that_the_text_was_put_back(scene):
    await scene.start(DICTATED)
    await scene.say(scene.ann, LIKELY)
    await scene.press(scene.review.posts[0], "Put it back")
    assert "have put its text back" in scene.review.posts[0]["text"]
    assert "warned" not in scene.review.posts[0]["text"]


async def test_only_a_strike_that_was_given_is_said_to_be_gone(scene):
    await scene.start(DICTATED)
    for member in (scene.ann, scene.bob):
        await scene.privately(member, "/strikes")
        scene.telegram.inboxes[member].clear()
    await scene.say(scene.ann, LIKELY)
    await scene.say(scene.bob, "Ad/Contact 75")

    await scene.decide("/queue dismiss 1")
    assert "does not count against you" in told(scene, scene.ann)
    assert "strike" not in told(scene, scene.ann)

    await scene.decide("/queue confirm 2")
    await scene.decide("/pardon 2")
    assert "The strike is gone" in told(scene, scene.bob)


async def test_an_undone_case_no_longer_counts_its_strike(scene):
    await scene.start(always("delete, escalate"))
    await scene.say(scene.ann, BAD)
    await scene.say(scene.ann, f"{BAD} now")
    await scene.press(scene.review.posts[1], "Undo it")
    assert "In all: 2" not in scene.review.posts[1]["text"]
    assert "The strike is gone." in scene.review.posts[1]["text"]
    assert "Strikes: 0, making 1." in await scene.decide("/case 2")


async def test_names_of_rules_and_jobs_are_only_for_the_full_case(scene):
    await scene.start(always("delete, {mute: 1h}, escalate"))
    await scene.privately(scene.ann, "/strikes")
    await scene.say(scene.bob, BAD)  # He has no private chat with the bot.
    await scene.say(scene.ann, BAD)
    await scene.say(scene.ann, f"{BAD} now")
    await scene.decide("/queue")
    await scene.overturn(scene.ann, "2")

    cards = "\n".join(post["text"] for post in scene.review.posts)
    assert re.findall("no-coins|notice|answer", cards.replace("noticed", "")) == []
    assert "Other cases: 2 (needs review): it has a word or link that is not allowed" in cards
    assert "no-coins" in await scene.decide("/case 3")


async def test_a_record_says_how_long_strikes_count_right_after_them(scene):
    await scene.start()
    await scene.say(scene.ann, BAD)
    await scene.privately(scene.ann, "/appeal 1 a mistake")
    record = await scene.privately(scene.ann, "/strikes")
    assert re.search(r"Strikes: 1\. They count until [-\d]+\. Your appeal is waiting\.", record)


@pytest.mark.parametrize(
    ("language", "length", "sound", "unsound"),
    [
        ("ru", "3d", r"3 \w+\. .*1 час\. \(Дело 1\)", r"\.\."),
        ("ru", "2h", r"2 ч\. ", r"\.\."),
        ("zh", "3d", "已被删除。原因", "[。：）] "),
    ],
)
async def test_sentences_are_joined_as_the_language_does(scene, language, length, sound, unsound):
    await scene.start(
        always(f"delete, warn, {{mute: {length}}}, escalate") + f"language: {language}"
    )
    await scene.privately(scene.ann, "/strikes")
    await scene.say(scene.ann, BAD)
    await scene.privately(scene.ann, "/strikes")
    assert re.search(sound, scene.group.posts[0]["text"])
    posts = "\n".join(post["text"] for post in (*scene.group.posts, *scene.review.posts))
    assert re.findall(unsound, posts + told(scene, scene.ann)) == []


async def test_the_gate_gives_its_reasons_in_the_communitys_language(scene):
    await scene.start("language: ru\ngate: always")
    scene.group.join(scene.telegram.user("Cy"))
    await scene.bot.settled()
    card = await scene.decide("/case 1")
    assert "проверку проходят все новички" in card
    assert "newcomer" not in card
