"""A library's samples, inline and from a file of tg-spam's form."""

import random
from pathlib import Path

import pytest

from modbot.config.warnings import warnings_about
from modbot.errors import InputError
from modbot.policy.fingerprints import HashedText
from modbot.policy.libraries.samples import SampleIndex
from tests.harness.configs import config_from

WORK = "Набираю людей в команду, удалённая занятость, доход от 900 долларов в неделю, пишите в лс"
PRIZE = '"Lucky" draw; claim your voucher, before midnight, from our regional prize desk'
TAGGED = "# 1 signals channel with guaranteed profits, limited seats remaining"
CHINESE = "招聘兼职刷单员，日结三百元，加微信了解详情"
GREETING = "Good morning everyone, hope you all have a wonderful weekend"
FROM_FILE = "libraries: {spam: {samples: spam-samples.txt}}\n"


@pytest.fixture(autouse=True)
def _samples_file(_own_environment):
    lines = [WORK, "", PRIZE, TAGGED, CHINESE, "Привет", GREETING, "cheap followers here"]
    lines.append("Всем привет, как у вас сегодня дела? https://t.me/some_bait_channel_of_mine")
    Path("spam-samples.txt").write_bytes("\r\n".join(lines).encode())


@pytest.mark.parametrize(
    ("text", "suggestions"),
    [
        (WORK.replace("900", "750"), ["Block"]),
        ("🔥 " + WORK.upper().replace("О", "O").replace(", ", "\n"), ["Block"]),
        (f"{PRIZE} today", ["Block"]),
        (TAGGED, ["Block"]),
        (CHINESE.replace("三", "五"), ["Block"]),
        ("Cheap followers here!", ["Review"]),
        ("Набираю людей в команду", []),
        ("Привет", []),
        (GREETING, []),
        ("Всем привет, как у вас сегодня дела?", []),
    ],
)
def test_near_copies_match_and_ordinary_chat_does_not(text, suggestions):
    verdicts = config_from(FROM_FILE).scope().matcher.check(text)
    assert [verdict.suggestion for verdict in verdicts] == suggestions


def test_the_operator_hears_what_was_left_out_and_the_file_is_watched():
    config = config_from(FROM_FILE)
    [warning] = warnings_about(config)
    assert "2 left out" in warning
    assert [path.name for path in config.word_files] == ["spam-samples.txt"]

    Path("spam-samples.txt").write_text(PRIZE)
    assert config.reloaded().scope().matcher.check(WORK) == []


def test_a_missing_file_is_named():
    with pytest.raises(InputError, match=r"gone\.txt"):
        config_from("libraries: {spam: {samples: [gone.txt]}}")


def test_the_index_finds_all_that_comparing_with_each_sample_would():
    chance = random.Random(1)
    words = ["".join(chance.choices("bcdfgkmprstvz", k=8)) for _ in range(40)]
    samples = [chance.sample(words, chance.randint(5, 20)) for _ in range(60)]
    index = SampleIndex(map(" ".join, samples))
    prints = [HashedText(" ".join(sample), b"").fingerprint for sample in samples]
    texts = [
        " ".join(x if chance.random() > 0.15 else chance.choice(words) for x in each)
        for each in samples
    ]
    expected = [any(map(HashedText(text, b"").resembles, prints)) for text in texts]
    assert [index.find(text) is not None for text in texts] == expected
    assert set(expected) == {True, False}


async def test_a_copy_is_removed_on_discord(server, start_bot, discord):
    bot = await start_bot(
        f"platforms:\n  {discord.config}\nlibraries: {{spam: {{samples: ['{PRIZE}']}}}}"
    )
    sent = server.member().say(f"{PRIZE}!!")
    await discord.gateway.synced()
    await bot.idle()
    [case] = await bot.cases()
    assert sent.deleted
    assert any("near copy of the sample" in x.verdict.reason for x in case.evidence.findings)


async def test_a_copy_is_removed_on_telegram(group, start_bot, telegram):
    bot = await start_bot(f"platforms:\n  {telegram.config}\n{FROM_FILE}")
    sent = group.say(group.member(), TAGGED)
    await telegram.drained()
    await bot.idle()
    [case] = await bot.cases()
    assert group.is_deleted(sent)
    assert "spam" in [finding.verdict.source for finding in case.evidence.findings]
