"""Reading `modbot.yaml`, and what it says about mistakes."""

import re
from datetime import timedelta
from importlib.resources import files
from pathlib import Path

import pytest

from modbot.config.load import load_config
from modbot.errors import InputError
from tests.harness.configs import config_from

TOKEN = "7000000001:standin-token_for-loopback-tests-00"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("mode: shadow\nladdre: {}", "2: laddre: unknown key 'laddre'; did you mean 'ladder'?"),
        ("extends: balnced", "1: extends: 'balnced' is not valid here; did you mean 'balanced'?"),
        (
            "rules:\n- name: a\n  when:\n    lable: Ad\n  do: log",
            "4: rules[0].when.lable: unknown key 'lable'; did you mean 'label'?",
        ),
        (
            "rules:\n- name: a\n  when: {}\n  do:\n  - warn\n  - delte",
            "6: rules[0].do[1]: unknown action 'delte'; did you mean 'delete'?",
        ),
        ("rules: [{name: a, when: {}, do: mute}]", "1: rules[0].do[0]: mute needs a length"),
        ("rules:\n- {name: a, when: {}}", "2: rules[0].do: this key is required"),
        ("rules: [{name: a, when: {library: linsk}, do: log}]", "did you mean 'links'?"),
        ("ladder:\n  expire_after: 30", "2: ladder.expire_after: 30 needs a unit"),
        ("ladder: {steps: [{at: 2, do: warn}, {at: 2, do: ban}]}", "two steps are at 2 strikes"),
        ("providers:\n- use: tencnt", "2: providers[0].use: unknown provider 'tencnt'; did you"),
        ("providers:\n- use: tencent\n  regoin: x", "3: providers[0].regoin: unknown key"),
        ("platforms:\n  telegram:\n    tokn: x", "3: platforms.telegram.tokn: unknown key"),
        ("platforms:\n  discrod: {}", "2: platforms.discrod: unknown adapter 'discrod'; did you"),
        ("platforms:\n  telegram:\n", "2: platforms.telegram.token: this key is required"),
        ("platforms:\n  discord:\n    token: ${NOPE}", "3: platforms.discord.token: NOPE is not"),
        ("communities:\n  123: {}", "2: communities.123: expected the platform and the id"),
        (
            "communities:\n  discord:1:\n    rooms:\n      2: {mod: shadow}",
            "4: communities.discord:1.rooms.2.mod: unknown key 'mod'; did you mean 'mode'?",
        ),
        ("libraries:\n  a:\n    file: gone.txt", "3: libraries.a.file: gone.txt: No such file"),
        ("libraries:\n  a:\n    patterns:\n    - '('", "4: libraries.a.patterns[0]: "),
        (
            "communities:\n  telegram:@mine: {}",
            "2: communities.telegram:@mine: this is no telegram id",
        ),
        (
            "communities:\n  discord:1:\n    rooms: {general: {}}",
            "3: communities.discord:1.rooms.general: this",
        ),
        (
            "communities:\n  discord:1:\n    review_room: mods",
            "3: communities.discord:1.review_room: this",
        ),
        ("mode: shadow\nmode: enforce", "2: mode: this key is given twice"),
        ("links:\n\tallow: x", "2: not valid YAML"),
        ("- a list", "1: expected keys with values"),
        ("a: &a [*a]", "nested more than"),
    ],
)
def test_a_mistake_is_named_with_its_place(text, said):
    with pytest.raises(InputError, match=re.escape(said)) as error:
        config_from(text)
    assert str(error.value).startswith("modbot.yaml:")


@pytest.mark.parametrize(
    "line", [f'token: "{TOKEN}', f"token: [{TOKEN}]", f"token: {TOKEN} x", f"tokn: {TOKEN}"]
)
def test_no_error_repeats_a_token(line):
    with pytest.raises(InputError) as error:
        config_from(f"platforms:\n  telegram:\n    {line}\n")
    assert "standin-token" not in str(error.value)


def test_without_a_file_the_token_comes_from_dotenv_or_the_environment(monkeypatch):
    assert not load_config(None).file.platforms
    Path(".env").write_text(f"TELEGRAM_TOKEN={TOKEN}\nDISCORD_TOKEN=\n")
    assert list(load_config(None).file.platforms) == ["telegram"]
    monkeypatch.setenv("TELEGRAM_TOKEN", f"{TOKEN}1")
    [telegram] = load_config(None).file.platforms.values()
    assert telegram.settings.token.get_secret_value() == f"{TOKEN}1"


def test_a_malformed_token_is_blamed_on_its_variable(monkeypatch):
    monkeypatch.setenv("TELEGRAM_TOKEN", "not a token")
    with pytest.raises(InputError, match=r"^TELEGRAM_TOKEN: "):
        load_config(None)


def test_paths_are_relative_to_the_file(tmp_path):
    folder = tmp_path / "elsewhere"
    folder.mkdir()
    (folder / "words.txt").write_text("examplecoin\n")
    (folder / "bot.yaml").write_text("libraries: {rivals: {file: words.txt}}")
    config = load_config(folder / "bot.yaml")
    assert config.database == folder / "modbot.db"
    assert config.scope().matcher.check("buy examplecoin")


def test_listed_words_stay_as_typed():
    config = config_from("libraries: {odd: {words: [no, on, 007, 1.10, null]}}")
    assert config.file.libraries["odd"].words == ("no", "on", "007", "1.10", "null")


def test_every_example_in_the_starter_file_is_valid(monkeypatch):
    for name in ("TELEGRAM_TOKEN", "TENCENTCLOUD_SECRET_ID", "TENCENTCLOUD_SECRET_KEY"):
        monkeypatch.setenv(name, TOKEN)
    monkeypatch.setenv("DISCORD_TOKEN", "c3RhbmQtaW4.not-a-real.discord-token")
    starter = (files("modbot_policies") / "starter.yaml").read_text()
    uncommented = re.sub(r"(?m)^# (?=\w+:$|  |\w+: \")", "", starter)
    assert config_from(uncommented).file.communities


NESTED = """
    mode: shadow
    links: {allow: [example.org], block_invites: true}
    ladder: {expire_after: 7d}
    rules: [{name: top, when: {}, do: log}, {name: abuse, when: {label: Abuse}, do: log}]
    communities:
      discord:1:
        mode: enforce
        review_room: 900
        exempt: {members: [5]}
        libraries: {rivals: {words: [examplecoin]}}
        rooms:
          10: {extends: strict, biz_type: category, exempt: {members: [6]}}
          11: {extends: relaxed, rules: [{name: own, when: {}, do: warn}]}
    """


def test_the_nearest_layer_wins_and_the_rest_is_inherited():
    scope = config_from(NESTED).scope(["discord:1"], ["12", "11", "10"])
    names = [rule.name for rule in scope.policy.rules]
    assert names[:3] == ["own", "top", "abuse"]
    assert "tolerated" in names
    assert (scope.policy.shadow, scope.biz_type, scope.review_room) == (False, "category", "900")
    assert scope.policy.exempt.members == ("5", "6")
    assert scope.policy.ladder.expire_after == timedelta(days=7)
    assert [step.at for step in scope.policy.ladder.steps] == [3, 5]
    assert len(scope.matcher.check("examplecoin discord.gg/abc")) == 2


def test_one_communitys_settings_do_not_reach_another():
    scope = config_from(NESTED).scope(["discord:2"], ["11"])
    assert (scope.policy.shadow, scope.review_room) == (True, None)
    assert not scope.matcher.check("examplecoin")
    assert [rule.name for rule in scope.policy.rules].count("abuse") == 1


RULE = "rules:\n  - name: a\n"


@pytest.mark.parametrize(
    ("text", "line", "said"),
    [
        ("libraries:\n  a: {words: [*coin]}", 2, 'starts with *, as in "*word"'),
        ("libraries:\n  a:\n    words:\n    - *币", 4, "starts with *"),
        ("exempt:\n  roles: [@Trusted]", 2, "starts with @"),
        ("libraries:\n  a:\n    words: [#tag, b]\nmode: shadow", 3, "starts with #"),
        ('libraries:\n  a: {patterns: "\\d+"}', 2, "'single' quotes"),
        ("links:\n  allow: [a.org\nmode: shadow", 2, "close the bracket"),
        ('language: "en\nmode: shadow', 1, "close the quotation mark"),
        ("mode:shadow\nlanguage: en", 1, "a space after the colon"),
        ("language: en\nmode:shadow\ngate: off", 2, "a space after the colon"),
        ("notices:\n  a: Note: no", 2, "a value with a colon"),
        (RULE + "      when: {}\n    do: log", 3, "indented wrongly"),
        (RULE + "  when: {}\n  do: log", 3, "indented wrongly"),
        (RULE + "    when: {}\n    do: log\n - name: b", 5, "indented wrongly"),
        (RULE + "when: {}\ndo: log", 3, "line it up with that rule's `name`"),
        (RULE + "    when:\n      label: Ad\n      do: log", 5, "line it up"),
        (RULE + "    when:\n    label: Ad\n    do: log", 4, "indent it under `when:`"),
        ("mode: shadow\nreview_room: 5", 2, "under `communities:`, indented below a community's"),
        ("words: [mango]", 1, "under `libraries:`"),
        ("telegram: {}", 1, "under `platforms:`"),
        ("links:\n  retention: 7d", 2, "at the top level"),
        ("rooms: {1: {}}", 1, "under `communities:`"),
        ("communities:\n  discord:1:\n  review_room: 5", 3, "indented below a community's id"),
        ("libraries:\n  words: [mango]", 2, "indented below a name"),
        ("rules:\n  -name: a\n   when: {}", 2, "a space after the `-`"),
        ("links:\n\xa0\xa0allow: a.org", 2, "non-breaking"),
        ("zzz: 1", 1, "docs/reference/settings.md"),
    ],
)
def test_a_slip_gets_one_sentence_that_says_what_to_change(text, line, said):
    with pytest.raises(InputError, match=rf"^modbot\.yaml:{line}: .*{re.escape(said)}.*$"):
        config_from(text)
