"""Configs, word lists and `.env`, as people save them."""

from pathlib import Path

import pytest

from modbot.config.load import load_config
from modbot.errors import InputError
from tests.harness.configs import config_from


@pytest.mark.parametrize(
    ("word", "encoding"),
    [("казино", "cp1251"), ("赌场", "gbk"), ("crème", "cp1252"), ("赌场", "utf-16")],
)
def test_a_config_and_its_word_list_in_any_encoding(word, encoding):
    Path("words.txt").write_bytes(f'"{word}";\r\n1.10;no\r\n'.encode(encoding))
    listed = "a: {file: words.txt, label: AD, suggestion: review}"
    text = f"libraries:\r\n  {listed}\r\n  b: {{words: {word}}}"
    Path("modbot.yaml").write_bytes(text.encode(encoding))
    matcher = load_config(None).scope().matcher
    assert [(v.label, v.suggestion) for v in matcher.check(word)] == [
        ("Ad", "Review"),
        ("Custom", "Block"),
    ]
    assert [bool(matcher.check(each)) for each in ("1.10", "no", "1.1")] == [True, True, False]


def test_dotenv_as_windows_saves_it():
    Path(".env").write_bytes('# mine\r\nexport modbot_key = "abc"\r\n'.encode("utf-16"))
    assert load_config(None).key == "abc"


@pytest.mark.parametrize(
    ("text", "said"),
    [("A=1\n\nA=2", ".env:3: A is given twice"), ("A=1\nB: s3cret", ".env:2: expected NAME=value")],
)
def test_a_mistake_in_dotenv_is_named_without_its_value(text, said):
    Path(".env").write_text(text)
    with pytest.raises(InputError, match=f"^{said}$"):
        load_config(None)


BOMB = "a0: &a0 [x, x]\n" + "".join(f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 25))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (BOMB, "aliases expand"),
        ("a: " + "[" * 100_000, "nested more"),
        ("#\n" * 600_000, "limit of 1 MB"),
    ],
    ids=["aliases", "nesting", "size"],
)
def test_a_file_past_a_limit_is_refused(text, said):
    with pytest.raises(InputError, match=said):
        config_from(text)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("libraries: {a: {words: [!free nitro]}}", "put it in quotes"),
        ("communities: {discord:1: {mode: shadow}, Discord:1: {}}", "discord:1 is given twice"),
        ("libraries: {a: {file: table.csv}}", "table.csv:1: this looks like a table"),
    ],
)
def test_what_could_be_misread_is_refused(text, said):
    Path("table.csv").write_text("word;category\nexamplecoin;crypto\n")
    with pytest.raises(InputError, match=said):
        config_from(text)


def test_a_spreadsheets_header_and_quoted_commas_are_no_words():
    Path("list.csv").write_text('word,\n"buy now, pay later",\n')
    matcher = config_from("libraries: {a: {file: list.csv}}").scope().matcher
    texts = ["a word", "I will pay later", "buy now, pay later"]
    assert [bool(matcher.check(text)) for text in texts] == [False, False, True]
