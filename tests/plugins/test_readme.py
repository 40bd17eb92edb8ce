"""The README's policy and plugin, as written there."""

from pathlib import Path

import pytest

from tests.harness.command import finish


@pytest.fixture(autouse=True)
def _examples(write_examples):
    write_examples(Path(__file__).parents[2] / "README.md")


@pytest.mark.parametrize(
    ("text", "author", "rule"),
    [
        ("see https://example.org", "newcomer", "no-links-at-first"),
        ("see https://example.org", "regular", None),
        ("I like examplecoin", "regular", "blocklist"),
    ],
)
def test_the_policy_stops_its_word_and_a_newcomers_link(modbot, text, author, rule):
    [verdict] = modbot("check", text, "--as", author, "--json").objects
    assert verdict["rule"] == rule


async def test_the_plugin_greets_and_answers_in_the_demo(fork):
    said = (await finish(await fork("demo"), "* cy joins\ncy: /motto\n")).out
    assert "Welcome, cy!" in said
    assert "Be kind." in said
