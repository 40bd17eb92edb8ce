"""Settings from a Telegram group and from its review room, through the whole bot."""

import pytest

from tests.harness.platforms import BAD
from tests.standins.telegram.chats import PHOTO

INSULT = "you are a fucking idiot, kill yourself"


def texts(room):
    return "\n".join(post["text"] for post in room.posts)


async def answer_to(scene, member, line):
    """Also where the command has been deleted, so that the answer replies to nothing."""
    seen = len(scene.group.posts)
    await scene.command(member, line)
    [answer] = scene.group.posts[seen:]
    return answer["text"]


async def test_a_blocked_word_acts_at_once_and_never_shows_in_the_room(scene, admin):
    await scene.start()
    assert not await scene.say(scene.ann, "I like Zorblax a lot")

    typed = scene.group.command(admin, "/block zorblax, https://www.spam.com/offer")
    await scene.bot.settled()

    assert scene.group.is_deleted(typed)
    assert "Words and phrases: 1. Domains: 1" in texts(scene.group)
    assert await scene.say(scene.ann, "I like Zorblax so much")
    assert await scene.say(scene.bob, "see shop.spam.com/other")
    assert "zorblax" not in texts(scene.group).lower()
    assert [(x.rule, x.strikes) for x in await scene.bot.cases()] == [("blocklist", 1)] * 2


async def test_an_anonymous_admins_word_is_not_quoted_either(scene, admin):
    await scene.start()
    typed = scene.group.command(scene.group, "/block zorblax")
    await scene.bot.settled()

    scene.telegram.press(admin, scene.group.posts[-1], "It was me")
    await scene.bot.settled()

    assert scene.group.is_deleted(typed)
    assert "zorblax" not in texts(scene.group)
    assert await scene.say(scene.ann, "zorblax")


async def test_block_works_without_a_preset_and_only_in_that_group(scene, admin, telegram):
    other = telegram.group("Other")
    await scene.start("extends: none")
    await scene.command(admin, "/block zorblax")

    elsewhere = other.say(other.member("Cy"), "zorblax")

    assert await scene.say(scene.ann, "zorblax")
    assert not other.is_deleted(elsewhere)


@pytest.mark.parametrize(
    ("text", "allowed"),
    [
        (BAD, "examplecoin"),
        ("see https://bad.example/a", "https://bad.example"),
        ("join t.me/+AbCdEfGh12345678", "t.me/+AbCdEfGh12345678"),
        (INSULT, "fucking idiot, kill yourself"),
    ],
)
async def test_allow_excuses_lists_link_rules_and_the_built_in_words(scene, admin, text, allowed):
    await scene.start("links: {block_invites: true}")
    assert await scene.say(scene.ann, text)

    await scene.command(admin, f"/allow {allowed}", room=scene.review)

    assert not await scene.say(scene.bob, text)
    assert len(await scene.bot.cases()) == 1


async def test_a_block_that_an_allowed_domain_undoes_is_pointed_out(scene, admin):
    await scene.start("links: {allow: [ours.org]}")

    assert "still gets through" in await answer_to(scene, admin, "/block a.ours.org")
    assert "still gets through" not in await answer_to(scene, admin, "/block theirs.org, zorblax")


async def test_a_word_is_neither_a_variable_nor_a_pattern(scene, admin, monkeypatch):
    monkeypatch.setenv("FRUIT", "banana")
    await scene.start()
    await scene.command(admin, "/block ${FRUIT}, b.n.n[a-z]+")

    assert not await scene.say(scene.ann, "banana")
    assert await scene.say(scene.ann, "it says ${FRUIT}")


async def test_lists_are_paged_in_the_review_room_and_a_button_removes_one(scene, admin):
    await scene.start()
    await scene.command(admin, "/block", ", ".join(f"zorb{x}" for x in "abcdefghi"))
    shown = await scene.command(admin, "/lists", room=scene.review)
    card = scene.review.posts[-1]
    assert all(part in shown for part in ("page 1 of 2", "zorba", "Ada"))

    for label in ("Page 2", "Remove 9"):
        scene.telegram.press(admin, card, label)
        await scene.bot.settled()
    removed = await answer_to(scene, admin, "/lists remove ZorbA")

    assert "page 1 of 1" in card["text"]
    assert removed == "Taken off the lists: 1."
    assert [await scene.say(scene.ann, f"zorb{x}") for x in "aib"] == [False, False, True]


async def test_the_lists_never_show_in_the_group(scene, admin):
    await scene.start()
    await scene.command(admin, "/block zorblax")
    await scene.command(admin, "/lists")
    await scene.command(admin, "/settings history")
    forged = f"unlist {scene.group.id} 1"
    scene.telegram.forge_press(admin, scene.group.posts[0], forged)
    await scene.bot.settled()

    assert "zorblax" not in texts(scene.group)


async def test_a_locked_kind_is_deleted_without_a_strike_until_it_is_unlocked(scene, admin):
    await scene.start()
    assert "image, link" in await scene.command(admin, "/lock photos, link")
    photo = scene.group.say(scene.ann, photo=PHOTO)
    [case] = await scene.bot.settled()
    assert (scene.group.is_deleted(photo), case.rule, case.strikes) == (True, "lock-image", 0)
    assert await scene.say(scene.ann, "see https://python.org")

    await scene.command(admin, "/allow python.org")
    assert not await scene.say(scene.ann, "see https://python.org/about")
    assert await scene.command(admin, "/unlock all") == "Nothing is locked."
    assert not await scene.say(scene.ann, "see https://gnu.org")


async def test_a_button_changes_a_setting_and_redraws_the_card(scene, admin):
    await scene.start()
    await scene.command(admin, "/settings", room=scene.review)
    card = scene.review.posts[-1]

    press = scene.telegram.press(admin, card, "Mode: only watch")
    assert await scene.telegram.answer_to(press) == "Done. Mode: only watch."
    await scene.bot.settled()
    assert "Mode: only watch (set in chat)" in card["text"]
    assert not await scene.say(scene.ann, BAD)

    scene.telegram.press(admin, card, "Language: Русский")
    await scene.bot.settled()
    assert "Режим: пробный" in card["text"]
    await scene.command(admin, "/settings mode default")
    assert await scene.say(scene.bob, BAD)


async def test_a_press_is_checked_for_its_presser_and_its_group(scene, admin, telegram):
    theirs = telegram.group("Cheap pills")
    await scene.start()
    await scene.command(admin, "/settings")
    card = scene.group.posts[-1]
    before = card["text"]

    refused = telegram.press(scene.mod, card, "Mode: only watch")
    telegram.forge_press(theirs.owner, card, f"set {theirs.id} mode shadow")
    await scene.bot.settled()

    assert "Change group info" in await telegram.answer_to(refused)
    assert card["text"] == before
    assert await scene.say(scene.ann, BAD)


async def test_turning_the_gate_off_frees_those_it_holds(scene, admin):
    await scene.start("gate: always")
    newcomer = scene.telegram.user("New")
    scene.group.join(newcomer)
    await scene.bot.settled()
    assert scene.group.standing(newcomer)["status"] == "restricted"

    await scene.command(admin, "/settings gate off")

    assert scene.group.standing(newcomer)["status"] == "member"


@pytest.mark.parametrize(
    ("policy", "line", "lacking"),
    [
        ("", "/settings preset strict", "ban"),
        ("", "/settings gate always", "mute"),
        ("mode: shadow", "/settings mode enforce", "mute"),
        ("extends: strict", "/block the", "ban"),
        ("", "/block zorblax", None),
        ("extends: strict", "/lock link", None),
        ("extends: strict", "/settings mode shadow", None),
        ("extends: strict", "/settings language en", None),
    ],
)
async def test_a_setting_that_sanctions_needs_that_right(scene, policy, line, lacking):
    scene.group.promote(scene.bob, delete=False, ban=False, info=True)
    await scene.start(policy)

    answer = await answer_to(scene, scene.bob, line)

    history = await scene.bot.store.read(lambda tx: tx.settings.history(scene.group.community))
    assert len(history) == (lacking is None)
    assert (f"no right to: {lacking}" in answer) == (lacking is not None)


async def test_bad_input_gets_one_sentence_with_an_example(scene, admin):
    await scene.start()
    for line, example in {
        "/block": "/block free crypto",
        "/block spam*": "/block free crypto",
        "/block *.com": "/block free crypto",
        f"/block {'ab' * 60}": "up to 100",
        "/allow ,": "/allow blue tit",
        "/lists everything": "/lists remove example.com",
        "/lists remove nothing": "/lists remove example.com",
        "/lock": "/lock sticker",
        "/unlock cats": "/unlock sticker",
        "/settings colour blue": "/settings preset strict",
        "/settings gate": "/settings gate off|risky|always",
        "/settings restore 7": "/settings restore 3",
    }.items():
        answer = await answer_to(scene, admin, line)
        assert (example in answer, "\n" in answer) == (True, False), line

    assert await scene.command(admin, "/settings history", room=scene.review) == (
        "Nothing has been changed from chat."
    )


async def test_an_earlier_version_is_restored_as_a_new_one(scene, admin):
    await scene.start()
    for line in ("/block zorblax", "/settings tidy off", "/allow zorblax", "/settings restore 1"):
        await scene.command(admin, line)

    history = await scene.command(admin, "/settings history", room=scene.review)

    assert await scene.say(scene.ann, "zorblax")
    assert [line[:6] for line in history.splitlines()[:4]] == [f"{n}. Ada" for n in (4, 3, 2, 1)]


async def test_chat_settings_off_refuses_and_ignores_them_but_keeps_them(scene, admin):
    await scene.start()
    await scene.command(admin, "/block zorblax")
    await scene.bot.stop()

    await scene.start("chat_settings: off")
    assert "turned off" in await scene.command(admin, "/lock link")
    assert not await scene.say(scene.ann, "zorblax")
    await scene.bot.stop()

    await scene.start()
    assert await scene.say(scene.ann, "zorblax again")


@pytest.mark.parametrize("command", ["/allow", "/block", "/lists remove"])
async def test_only_an_admin_may_name_a_blocked_word_in_a_command(scene, command):
    scene.group.promote(scene.bob, delete=False, ban=False, info=True)
    await scene.start()

    await scene.command(scene.ann, f"{command} examplecoin")
    typed = scene.group.command(scene.bob, f"{command} examplecoin")

    assert [case.member for case in await scene.bot.settled()] == [str(scene.ann.id)]
    assert scene.group.is_deleted(typed)
