"""The model catches what no list names, and explains itself. The examples are model-written."""

import io
from importlib import resources

import pytest
from pydantic import ValidationError

from modbot.config.plugin_specs import with_defaults
from modbot.providers.local import model
from modbot.providers.local.settings import LocalSettings
from modbot.providers.local.weights import WEIGHTS_FILE, read_weights, write_weights

UNLISTED = "what an ignorant, lying hypocrite this man is"
UNLISTED_SCAM = (
    "I invested $500 with Mrs Olga and received $9,400 profit within a week, "
    "thanks to her trading platform, withdrawals are instant"
)
CALM = (
    "We met on Saturday and walked along the river. The build is green again after the upgrade. "
    "Does anyone know a good place for lunch? I will send the notes tomorrow. "
)


async def test_the_model_alone_asks_for_review_and_names_its_terms(ask):
    verdict = (await ask(UNLISTED)).verdict
    assert (verdict.full_label, verdict.suggestion) == ("Abuse/Insult", "Review")
    assert verdict.reason.startswith("model: strongest terms")
    assert "hypocrite" in verdict.keywords


async def test_the_model_alone_blocks_a_scam(ask):
    verdict = (await ask(UNLISTED_SCAM)).verdict
    assert (verdict.full_label, verdict.suggestion) == ("Ad/Scam", "Block")
    assert verdict.reason.startswith("model: strongest terms")


@pytest.mark.parametrize(
    "text",
    [
        f"{UNLISTED}, an ignorant, pathetic, disgusting, racist liar and a coward",
        "本店周年庆，全场女装低至三折，满500再送100，进店有礼，欢迎新老顾客光临选购",
        f"beware of this scam: {UNLISTED_SCAM}",
    ],
)
async def test_the_model_alone_blocks_nothing_else(ask, text):
    assert 70 <= (await ask(text)).verdict.score < 85


async def test_masked_digits_read_as_digits_in_chinese(ask):
    masked, plain = [(await ask(f"全场{n}元起")).details[2].score for n in ("xx", "39")]
    assert masked == plain


@pytest.mark.parametrize(("block", "review_only"), [(100, False), (101, True)])
async def test_a_label_without_block_is_only_for_review(ask, block, review_only):
    verdict = (await ask(UNLISTED_SCAM, thresholds={"Ad": {"block": block}})).verdict
    assert (verdict.suggestion, verdict.review_only) == ("Review", review_only)


async def test_a_passing_label_still_has_its_score(ask):
    calm, sharp = [(await ask(text)).details[0] for text in ("thanks!", "the queue is a joke")]
    assert calm.score < sharp.score < 50


async def test_harmless_text_does_not_add_up(ask):
    assert not (await ask(CALM * 60)).verdict.objects


async def test_one_bad_sentence_does_not_drown(ask):
    assert (await ask(f"{CALM * 5}{UNLISTED}. {CALM * 5}")).verdict.label == "Abuse"


@pytest.mark.parametrize(
    "text",
    [
        "as a gay man I liked the film",
        "I'm a black woman from Ohio",
        "i am a gay muslim man",
        "my wife and I are both Muslim",
        "我老家是河南的",
        "我是东北人，你呢",
        "я еврей из Одессы",
    ],
)
async def test_members_may_say_who_they_are(ask, text):
    assert not (await ask(text)).verdict.objects


@pytest.mark.parametrize(
    ("text", "threshold", "expected"),
    [
        (UNLISTED, {"review": 50, "block": 50}, "Block"),
        (UNLISTED, {"review": 85}, "Pass"),
        ("you are a moron", {"block": 101}, "Review"),
        ("the queue is a joke", {"review": 1}, "Review"),
    ],
)
async def test_thresholds_move_one_label(ask, text, threshold, expected):
    assert (await ask(text, thresholds={"Abuse": threshold})).verdict.suggestion == expected
    untouched = await ask(text, thresholds={"Porn": {"review": 101, "block": 101}})
    assert untouched.verdict == (await ask(text)).verdict


@pytest.mark.parametrize(
    ("thresholds", "problem"),
    [
        ({"Ad": {"review": 90}}, r"review \(90\) must not be above block \(85\)"),
        ({"SelfHarm": {"block": 90}}, "greater than or equal to 101"),
        ({"abuse": {}}, "did you mean 'Abuse'"),
        ({"Ad": {"review": 0}}, "greater than or equal to 1"),
    ],
)
def test_a_bad_threshold_is_explained(ask, thresholds, problem):
    with pytest.raises(ValidationError, match=problem):
        ask("hello", thresholds=thresholds)


@pytest.mark.parametrize(
    "text", ["\ud83d", "\0", "@" * 500, "。" * 500, "a" * 10_000, "<@1> " * 99]
)
async def test_odd_text_is_answered(ask, text):
    assert [verdict.label for verdict in (await ask(text)).details] == ["Abuse", "Porn", "Ad"]


def test_the_weights_are_small():
    assert len((resources.files("modbot_policies") / WEIGHTS_FILE).read_bytes()) <= 8_000_000


def test_weights_that_are_written_read_back_the_same():
    with (resources.files("modbot_policies") / WEIGHTS_FILE).open("rb") as file:
        weights = read_weights(file)
    write_weights(weights, copy := io.BytesIO())
    assert read_weights(copy) == weights


def test_the_word_cache_keeps_no_long_word_and_stays_within_its_bound(monkeypatch):
    monkeypatch.setattr(model, "_MOST_CACHED", 3)
    cache = model._WordCache(str.encode)
    for word in ("one", "two", "three", "four", "five", "x" * 25):
        assert cache[word] == word.encode()
    assert [*cache] == ["four", "five"]


def test_the_provider_declares_its_settings_to_the_config():
    assert with_defaults("provider", "local").settings == LocalSettings()
