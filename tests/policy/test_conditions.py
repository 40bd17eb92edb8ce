"""What each condition on a message, on the time and on `about` means, and how it is checked."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest

from modbot import Attachment, Community, Member, Message, Room, Verdict
from modbot.config.locales.catalogue import sentences_in
from modbot.config.warnings import warnings_about
from modbot.errors import InputError
from modbot.judging.message_rules import rule_verdicts
from modbot.policy.conditions import Condition, When
from modbot.policy.decide import decide
from modbot.policy.risk import facts_about
from modbot.values.chat import CONTENT_KINDS
from modbot.values.standing import Standing
from tests.harness.configs import config_from

NOON = datetime(2026, 7, 1, 12, tzinfo=UTC)
ADVERT = Verdict.block("Ad")


def rules(*whens, do="delete"):
    listed = (f"{{name: r{n}, when: {{{when}}}, do: [{do}]}}" for n, when in enumerate(whens))
    return f"extends: none\nrules: [{', '.join(listed)}]\n"


def matched(config, text="", verdicts=(), at=NOON, **fields):
    policy = config_from(config).scope().policy
    place = {"community": Community(id="console:a"), "room": Room(id="a")}
    message = Message(id="1", author=Member(id="1"), sent_at=at, text=text, **place, **fields)
    facts = facts_about(message.author, Standing(), NOON, message=message)
    decision = decide(policy, [*verdicts, *rule_verdicts(policy, message)], facts)
    return [finding.rule for finding in decision.findings if finding.rule]


@pytest.mark.parametrize(
    ("when", "holds", "does_not"),
    [
        ("has: link", "go to example.com", "edit main.py or write to me@example.com"),
        ("has: invite", "discord.gg/abc", "https://example.com"),
        ("min_capitals: 80", "ПОЧЕМУ НИКТО НЕ ОТВЕЧАЕТ", "WHY NOT, THOUGH"),
        (
            "min_capitals: 80",
            "WHY DOES NOBODY ANSWER example.com/a-long-path",
            "`SELECT NAME FROM MEMBERS`",
        ),
        ("min_capitals: 80", "WHY DOES NOBODY ANSWER", "这个问题我们明天开会的时候再讨论一下 OK"),
        ("min_emoji: 3", "👍🏽❤️🇩🇪", "👨‍👩‍👧‍👦🇩🇪 ★ © 1 #"),
        ("min_emoji: 3", "<:a:1><a:b:2>⚽", "1️⃣👍🏽"),
        ("script: han", "加我微信 vx", "the word 你 means you"),
        ("script: [Han, Hiragana]", "今日はいい天気ですね", "안녕하세요"),
        ("not_script: Cyrillic", "hello there", "ok 👍 123"),
        ("not_script: Cyrillic", "你好", "да https://example.com/long @somebody <:smile:1>"),
        ("not_script: Latin", "привет", "𝐡𝐞𝐥𝐥𝐨 ｔｈｅｒｅ café"),
    ],
)
def test_a_condition_on_the_text(when, holds, does_not):
    assert (matched(rules(when), holds), matched(rules(when), does_not)) == (["r0"], [])


def test_a_files_name_is_neither_prose_nor_a_link_and_excuses_none():
    config = rules("not_script: Cyrillic", "has: link", "file_type: [.tar.GZ, com]")
    files = (Attachment(key="1", name="example.com"),)
    assert matched(config, "example.com", attachments=files) == ["r2"]
    assert matched(config, "example.com\nexample.com", attachments=files) == ["r1", "r2"]
    assert matched(config, "photo", attachments=(Attachment(key="1", name="photo"),)) == []


@pytest.mark.parametrize(
    ("month", "hour", "holds"), [(7, 21, True), (1, 21, False), (7, 4, True), (7, 5, False)]
)
def test_hours_follow_the_zones_summer_time_and_narrow_any_rule(month, hour, holds):
    config = "timezone: europe/berlin\n" + rules('hours: "23:00-07:00"')
    at = NOON.replace(month=month, hour=hour)
    assert matched(config, verdicts=[ADVERT], at=at) == ["r0"] * holds
    assert matched(config, "hello", at=at) == []


def test_each_rule_on_the_message_applies_and_none_takes_a_verdict():
    config = rules("has: link", "has: [link, poll]", "min_score: 1")
    assert matched(config, "example.com", [ADVERT]) == ["r2", "r0", "r1"]
    assert matched(config, "example.com") == ["r0", "r1"]


def test_beside_a_key_of_a_verdict_has_only_narrows():
    config = rules("label: Ad, has: link")
    assert matched(config, "example.com", [ADVERT]) == ["r0"]
    assert matched(config, "example.com") == matched(config, "hello", [ADVERT]) == []


def test_only_a_rule_about_names_sees_a_verdict_on_one():
    on_name = replace(ADVERT, about="name")
    assert matched(rules("label: Ad", "about: name"), verdicts=[on_name]) == ["r1"]
    assert matched(rules("about: name", "label: Ad"), verdicts=[ADVERT]) == ["r1"]


def test_all_that_a_rule_can_find_has_its_words():
    keys = [
        f"found.{key}"
        for key, info in When.model_fields.items()
        if any(isinstance(x, Condition) and x.reads in ("message", "time") for x in info.metadata)
    ]
    assert "found.hours" in keys
    assert {*keys, *(f"has.{kind}" for kind in CONTENT_KINDS)} <= sentences_in("en").keys()


@pytest.mark.parametrize(
    ("config", "said"),
    [
        (rules("has: links"), "link"),
        (rules("has: []"), "when.has"),
        (rules("file_type: 'exe, apk'"), r"\[exe, apk\]"),
        (rules("min_capitals: 0"), "min_capitals"),
        (rules("script: Cyrilic"), "Cyrillic"),
        (rules("hours: 11pm-7am"), "23:00-07:00"),
        (rules("hours: '07:00-07:00'"), "leave `hours` out"),
        ("timezone: Moscow", "Europe/Moscow"),
        ("timezone: ../../etc", "Europe/Berlin"),
    ],
)
def test_a_wrong_value_is_refused_with_the_fix(config, said):
    with pytest.raises(InputError, match=rf"modbot.yaml:\d: .*{said}"):
        config_from(config)


@pytest.mark.parametrize(
    ("config", "said"),
    [
        (rules("label: Ad", "label: Ad, has: link"), "'r0' comes first"),
        (rules("hours: '22:00-08:00'", "hours: '23:00-07:00'"), "'r0' comes first"),
        (rules("posts: under 9", "posts: under 5"), "'r0' comes first"),
        (rules("hours: '23:00-07:00'", "hours: '06:00-08:00'"), None),
        (rules("has: link", "has: link, posts: under 5", "label: Ad, has: link"), None),
        (rules("min_score: 1", "min_score: 1, about: name"), None),
        (rules("has: link", do="ban"), None),
        (rules("has: link", do=""), "lets nothing through"),
        ("rules: [{name: a, when: {has: link}, do: [delete], say: No.}]", "add `warn`"),
        (
            "communities: {'discord:123456789012345678': {rules: "
            "[{name: a, when: {has: story}, do: [delete]}]}}",
            "Discord has no story",
        ),
    ],
)
def test_warnings_follow_from_the_conditions(config, said):
    warnings = list(warnings_about(config_from(config)))
    assert [said in warning for warning in warnings] == ([True] if said else [])
