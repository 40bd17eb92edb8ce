"""Why something failed, in the community's language."""

import ast
import re
from pathlib import Path

import pytest

from modbot.config.locales.catalogue import Catalogue, sentences_in
from modbot_adapters.discord import rights
from tests.harness.platforms import BAD, always

ROOT = Path(__file__).parents[3]


def test_every_cause_is_worded_as_the_code_has_it():
    files = [*ROOT.glob("adapters/**/*.py"), *ROOT.glob("modbot/moderation/**/*.py")]
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8"))))
    said = {str(node.value).strip() for node in nodes if isinstance(node, ast.Constant)}
    causes = [text for key, text in sentences_in("en").items() if key.startswith("cause.")]
    parts = {part.strip() for cause in causes for part in re.split(r"\{\w+\}", cause)}
    assert parts
    assert parts - said == set()


def test_a_cause_keeps_its_particulars_and_what_is_not_known():
    cause = f"The notice was not delivered. {rights.lacking('ban_members')} Odd."
    assert Catalogue("en").cause(cause) == cause
    assert re.fullmatch(r"[^a-z]+«Ban Members»[^a-z]+ Odd\.", Catalogue("ru").cause(cause))


@pytest.mark.parametrize("language", ["ru", "zh"])
async def test_moderators_learn_of_a_missing_right_in_their_language(scene, language):
    scene.group.promote(scene.telegram.bot, ban=False)
    await scene.start(always("{mute: 1h}, escalate") + f"language: {language}")
    await scene.say(scene.ann, BAD)

    cause = sentences_in(language)["cause.telegram_ban"]
    assert [cause in post["text"] for post in scene.review.posts] == [True, True]
    assert cause in await scene.decide("/case 1")
