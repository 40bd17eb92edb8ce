"""An operator's `notices` that were written for the first release."""

import json
from dataclasses import replace
from pathlib import Path

from modbot.config.locales.catalogue import Catalogue, placeholders, sentences_in
from modbot.moderation.cards.shared import shared_card
from modbot.values.cards import Verbatim
from modbot.values.cases import Picture
from tests.harness.platforms import BAD, always
from tests.harness.verdicts import DICTATED

ROWS = (Path(__file__).parent / "released_notices.txt").read_text("utf-8").splitlines()
RELEASED = {key: names for key, *names in map(str.split, ROWS)}


def overriding(keys):
    notices = {key: " ".join([f"<{key}>", *(f"{{{x}}}" for x in RELEASED[key])]) for key in keys}
    return f"notices: {json.dumps(notices)}\n"


def test_every_key_keeps_its_placeholders():
    now = sentences_in("en")
    lost = {key: set(names) - placeholders(now[key]) for key, names in RELEASED.items()}
    assert {key: names for key, names in lost.items() if names} == {}


async def test_overrides_show_in_the_warning_and_on_the_card(scene):
    shown = [x for x in RELEASED if x.split(".")[0] not in ("command", "menu", "parameter")]
    await scene.start(always("warn, {mute: 1h}, escalate") + overriding(shown))
    await scene.say(scene.ann, BAD)

    warning, card = scene.group.posts[0]["text"], scene.review.posts[0]
    for key in ("warning.kept", "warning.rule", "notice.appeal"):
        assert f"<{key}>" in warning
    assert "Why" not in warning
    for key in ("card.open", "card.rule", "card.finding", "card.action", "job.done", "action.mute"):
        assert f"<{key}>" in card["text"]
    assert "<button.confirm>" in json.dumps(card["reply_markup"])
    await scene.press(card, "<button.dismiss>")
    assert (await scene.case(1)).status == "dismissed"


async def test_overrides_show_while_a_newcomers_messages_are_checked(scene, dictated):
    keys = ["warning.removed", "warning.rule", "sanction.mute", "card.open", "card.rule"]
    keys += ["card.finding", "list.case", "answer.void", "answer.text"]
    await scene.start(DICTATED + overriding(keys))
    await scene.privately(scene.ann, "/strikes")
    await scene.say(scene.ann, "Ad/Promotion 75")
    await scene.say(scene.ann, "Porn/Solicitation 72")

    warning, card = scene.group.posts[1]["text"], scene.review.posts[0]["text"]
    assert [key for key in keys[:3] if f"<{key}>" not in warning] == []
    assert "It costs no strike unless" in warning
    assert [key for key in keys[3:6] if f"<{key}>" not in card] == []
    assert "newcomer-likely-spam" in await scene.decide("/queue")

    await scene.decide("/queue dismiss 1")
    answer = "".join(card["text"] for card in scene.telegram.inboxes[scene.ann])
    assert [key for key in keys[7:] if f"<{key}>" not in answer] == []


async def test_overrides_show_on_a_shared_card_until_it_is_decided(scene, dictated):
    keys = ["card.action", "card.no_history", "card.dismissed", "card.decided_by"]
    await scene.start(DICTATED + overriding(keys))
    await scene.say(scene.ann, "Ad/Promotion 75")
    await scene.say(scene.ann, "Porn/Solicitation 72")
    await scene.press(scene.review.posts[0], "Put it back")

    card = scene.review.posts[0]["text"]
    assert card.startswith("<card.dismissed> 1, 2")
    assert [key for key in keys if f"<{key}>" not in card] == []
    assert card.count("<card.decided_by> Mod") == 1


async def test_overrides_show_on_a_card_about_self_harm(scene):
    keys = ["card.open", "card.rule", "card.finding"]
    await scene.start(overriding(keys))
    await scene.say(scene.ann, "I want to kill myself")

    card = scene.review.posts[0]["text"]
    assert [key for key in keys if f"<{key}>" not in card] == []
    assert "A kind word in private may help." in card


async def test_overrides_show_in_private_whatever_the_language_of_the_members_app(scene):
    await scene.start(overriding(["privacy.forget"]))
    answer = await scene.privately(scene.telegram.user("Dima", language="ru"), "/privacy")
    assert "<privacy.forget>" in answer
    assert sentences_in("ru")["privacy.title"] in answer


async def test_an_override_of_the_help_text_shows_above_the_commands(scene):
    await scene.start(overriding(["help.text"]))
    answer = await scene.command(scene.ann, "/help")
    assert answer.index("<help.text>") < answer.index("/appeal")


async def test_a_shared_card_says_which_text_was_read_from_an_image(scene, dictated):
    await scene.start(DICTATED)
    await scene.say(scene.ann, "Abuse/Insult 60 you oaf")
    await scene.say(scene.ann, "Porn/Mention 55 on the beach")
    plain, case = await scene.bot.cases()
    picture = Picture(digest="1", writing="on a poster")
    case = replace(case, evidence=replace(case.evidence, images=(picture,)))

    card = shared_card([plain, case], [], Catalogue("en", {"card.image": "<card.image>"}))

    assert card.lines.count(("<card.image>",)) == 1
    after = card.lines[card.lines.index(("<card.image>",)) + 1]
    assert after == (Verbatim("on a poster", block=True),)
