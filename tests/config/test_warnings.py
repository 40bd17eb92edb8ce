"""What is said of a config that is valid, but does not do what was meant."""

import re
from importlib.resources import files
from pathlib import Path

import pytest

from modbot.config.warnings import labels, warnings_about
from modbot.providers.local.model import KINDS
from modbot.providers.local.rule_table import RULES
from tests.harness.configs import config_from

REMOTE = "providers: [{use: openai, api_key: k}]\n"
RIVALS = "libraries: {a: {words: [examplecoin, '*token'], label: Rival, sub_label: Coin}}\n"
PLUGIN = '''
from modbot import Verdict, detector

@detector()
async def scams(message, context):
    """Flag everything."""
    return Verdict.review("Scam")
'''


def warnings(text):
    return list(warnings_about(config_from(text)))


def words(typed):
    return f"libraries:\n  a:\n    words: {typed}\n"


def rule(when, do="log", more=""):
    return f"rules:\n- name: r\n  when: {{{when}}}\n  do: [{do}]\n{more}"


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        (words("pineapple, mango"), 3, "one phrase; write a list as [one, two]"),
        (words("pineapple; mango"), 3, "one phrase"),
        (words("pineapple / mango"), 3, "one phrase"),
        (words("[菠萝，芒果]"), 3, "one phrase"),
        (words('["pineapple, mango"]'), 3, "one phrase"),
        (words("|\n      pineapple\n      mango"), 3, "one phrase"),
        (words("\n      -pineapple\n      -mango"), 3, "these lines are read as one phrase"),
        (words("\n    - kiwi\n    - mango,"), 5, "remove the “,”"),
        (words("[“mango”]"), 3, "remove the quotation marks"),
        (words("[man.*go]"), 3, "`patterns`"),
        (words("#mango"), 2, "needs quotes"),
        (rule("label: Scamm"), 3, "'Scamm'; did you mean `label: Ad/Scam`?"),
        (rule("label: Scam"), 3, "`label: Ad/Scam`"),
        (rule("label: [Porn, Ad/Scamm]"), 3, "`label: Ad/Scam`"),
        (rule("sub_label: Ad/Scam"), 3, "`label: Ad/Scam`"),
        (rule("label: Abuse, sub_label: Scam"), 3, "`label: Ad/Scam`"),
        (rule("label: Polity"), 3, "'Polity'"),
        (rule("label: 'Ad, Porn'"), 3, "one name"),
        (REMOTE + rule("label: Scam"), 4, "`label: Ad/Scam`"),
        (REMOTE + rule("label: Ilegal"), 4, "`label: Illegal`"),
        (RIVALS + rule("label: Rivals"), 4, "`label: Rival`"),
        (rule("keyword: mango"), 3, "no library lists 'mango'"),
        (RIVALS + rule("keyword: mytoken"), 4, "did you mean '*token'?"),
        ("exempt:\n  rooms: [media]", 2, "give the room's id"),
        ("exempt:\n  rooms: ['discord:12']", 2, "give the id alone: 12"),
        ("exempt:\n  members: ['@ann']", 2, "give the member's id"),
        ("exempt:\n  members: 1, 2", 2, "one entry"),
        ("exempt:\n  roles: Trusted, VIP", 2, "one entry"),
        ("exempt:\n  roles: ['@Trusted']", 2, "alone: Trusted"),
        ("communities:\n  Discord:1:\n    exempt: {rooms: -5}", 3, "never matches"),
        (rule("sub_label: Scam", "ban"), 3, "also bans on a Review"),
        (RIVALS + rule("library: a", "mute 1h"), 4, "also mutes on a Review"),
        (rule("label: Ad", "delete", "  strikes: 3"), 3, "also mutes on a Review"),
    ],
)
def test_a_likely_mistake_is_warned_of_with_its_line_and_fix(text, line, said):
    [warning] = warnings(text)
    assert warning.startswith(f"modbot.yaml:{line}: ")
    assert said in warning


@pytest.mark.parametrize(
    "text",
    [
        words('["buy now, pay later", "1,000", c++, "*coin", "#tag", 1.10, f*ck, "-.-"]'),
        rule("label: [ad/scam, SelfHarm, Spam], sub_label: [Scam, Flood]"),
        RIVALS + rule("label: [Rival, Rival/Coin], keyword: ExampleCoin"),
        RIVALS + rule("keyword: [examplecoin, '*token']"),
        rule("label: Abuse, keyword: idiot"),
        REMOTE + rule("label: [Illegal, Teenager, Illegal/Drugs, Illegal/Scam], keyword: x"),
        REMOTE + rule("sub_label: [Gambling, Porn]"),
        "plugins: [scams.py]\n" + rule("label: Scam, keyword: x"),
        "exempt: {rooms: [12, -100123/4], members: [5, -100], roles: [Trusted, 'Tea, cake']}",
        rule("sub_label: Scam, suggestion: Block", "ban"),
        rule("sub_label: Scam, suggestion: [Review, Block]", "ban"),
        rule("sub_label: Scam, likely: true", "ban"),
        rule("label: Spam/Flood", "mute 1h"),
        rule("suggestion: Review", "log", "- {name: s, when: {label: Ad}, do: ban}"),
    ],
)
def test_what_works_as_meant_is_not_warned_of(text):
    Path("scams.py").write_text(PLUGIN)
    assert warnings(text) == []


@pytest.mark.parametrize("name", ["starter", "relaxed", "balanced", "strict"])
def test_the_presets_and_the_starters_examples_give_no_warning(name, monkeypatch):
    for variable in ("TELEGRAM_TOKEN", "TENCENTCLOUD_SECRET_ID", "TENCENTCLOUD_SECRET_KEY"):
        monkeypatch.setenv(variable, "7000000001:standin-token_for-loopback-tests-00")
    monkeypatch.setenv("DISCORD_TOKEN", "c3RhbmQtaW4.not-a-real.discord-token")
    path = "starter.yaml" if name == "starter" else f"presets/{name}.yaml"
    text = (files("modbot_policies") / path).read_text("utf-8")
    assert warnings(text) == []
    if name == "starter":
        assert warnings(re.sub(r"(?m)^# (?=\w+:$|  |\w+: \")", "", text)) == []


@pytest.mark.parametrize(
    "line", ["pineapple, mango", "菠萝、芒果", "- mango", "1. mango", "'mango',"]
)
def test_a_word_files_line_is_named(line):
    Path("words.txt").write_text(f'kiwi\n"buy now, pay later"\n{line}\n', encoding="utf-16")
    [warning] = warnings("libraries: {a: {file: words.txt}}")
    assert warning.startswith("words.txt:3: warning: ")


def test_a_long_file_of_one_mistake_gives_a_count():
    Path("words.txt").write_text("".join(f"- word{n}\n" for n in range(50)))
    *first, last = warnings("libraries: {a: {file: words.txt}}")
    assert (len(first), "50 lines" in last) == (3, True)


def test_every_label_of_the_local_provider_is_known():
    given = {each.kind for each in RULES} | {f"{k}/{s}" for k in KINDS for s in KINDS[k]}
    assert given <= {*labels.OWN, *(f"{k}/{s}" for k in labels.OWN for s in labels.OWN[k])}


def test_doctor_shows_warnings(modbot):
    Path("modbot.yaml").write_text(rule("label: Scam"))
    assert re.search(r"warn +config .*modbot\.yaml:3: .*Ad/Scam", modbot("doctor").out)


async def test_the_bot_logs_warnings_as_it_starts(on_telegram, caplog):
    await on_telegram(rule("label: Scam"))
    assert "`label: Ad/Scam`" in caplog.text
