"""The three languages, and operators' own sentences."""

import re
from pathlib import Path

import pytest

from modbot.config.locales.catalogue import placeholders, sentences_in
from modbot.errors import InputError
from tests.harness.configs import config_from
from tests.harness.platforms import BAD

SOURCE = Path(__file__).parents[3] / "modbot"


@pytest.mark.parametrize("language", ["zh", "ru"])
def test_each_language_has_every_sentence_with_the_same_placeholders(language):
    def shape(sentences):
        return {key: placeholders(text) for key, text in sentences.items()}

    assert shape(sentences_in(language)) == shape(sentences_in("en"))


def test_every_key_that_the_code_names_exists():
    sections = "|".join({key.split(".")[0] for key in sentences_in("en")})
    code = "".join(path.read_text("utf-8") for path in SOURCE.rglob("*.py"))
    named = set(re.findall(rf'(?<!f)"((?:{sections})\.\w+)"', code))
    assert len(named) > 100
    assert named - {"report.html"} <= sentences_in("en").keys()


async def test_each_community_has_its_own_language_and_notices(telegram, on_telegram):
    chinese, russian = telegram.group(), telegram.group()
    bot = await on_telegram(
        f"""
        communities:
          {chinese.community}: {{language: zh}}
          {russian.community}:
            language: ru
            notices: {{warning.removed: "Ай-ай, {{member}}!"}}
        """
    )
    for group in (chinese, russian):
        group.say(group.member("Ann"), BAD)
    await bot.settled()
    assert chinese.posts[0]["text"].startswith("Ann，你的消息已被删除。")
    assert russian.posts[0]["text"].startswith("Ай-ай, Ann! Причина: в тексте есть запрещ")


@pytest.mark.parametrize(
    ("notice", "said"),
    [
        ("warning.remove: x", "did you mean 'warning.removed'"),
        ("warning.removed: '{membr}'", "unknown placeholder 'membr'; did you mean 'member'"),
    ],
)
def test_a_wrong_notice_is_named(notice, said):
    with pytest.raises(InputError, match=f"modbot.yaml:2: .*{said}"):
        config_from(f"notices:\n  {notice}")
