"""Warnings, examples and the JSON Schema."""

import json
import re
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from ruamel.yaml import YAML

DOCS = Path(__file__).parents[2] / "docs"


def rules(*whens):
    entries = (f"\n- {{name: r{i}, when: {{{when}}}, do: log}}" for i, when in enumerate(whens))
    return "libraries: {rivals: {words: x}}\nrules:" + "".join(entries)


@pytest.mark.parametrize(
    ("config", "cause"),
    [
        (rules("label: [Ad, Porn]", "label: ad, min_score: 90"), "4: rules[1]: .*'r0' comes first"),
        (rules("member_age: 7d", "member_age: 1d"), "'r0' comes first"),
        (rules("library: '*'", "library: rivals"), "'r0' comes first"),
        (rules("library: rivals, provider: local"), "never from both"),
        (rules("provider: tencent"), "not among `providers`"),
        (rules("library: rivals, label: Ad"), "no library of that name gives such a verdict"),
        ("communities: {telegram:-1: {rules: [{name: r, when: {role: a}, do: log}]}}", "no roles"),
    ],
)
def test_a_rule_that_can_never_match_is_warned_of(modbot, config, cause):
    Path("modbot.yaml").write_text(config)
    result = modbot("validate")
    assert result.code == 0
    assert re.search(cause.replace("[1]", r"\[1\]"), result.err)


def test_a_narrow_rule_before_a_wide_one_is_fine(modbot):
    whens = ("label: Ad, min_score: 90", "member_age: 1d", "member_age: 7d", "label: Ad", "")
    Path("modbot.yaml").write_text(rules(*whens))
    assert "warning" not in modbot("validate").err


def test_validate_checks_the_examples(modbot):
    Path("modbot.yaml").write_text(
        "libraries: {rivals: {words: examplecoin}}\nexamples:\n"
        "- {text: examplecoin, actions: [warn, delete]}\n- {text: examplecoin}"
    )
    result = modbot("validate")
    said = "modbot.yaml:4: examples[1]: expected no action, but the rule 'blocklist' gives"
    assert (result.code, result.err) == (2, f"{said} delete, warn\n")


def test_the_schema_takes_every_config_in_the_docs_and_refuses_mistakes(modbot):
    modbot("init")
    schema = json.loads(modbot("schema").out)
    linked = re.match(r"# yaml-language-server: \$schema=(.*)", Path("modbot.yaml").read_text())[1]
    assert json.loads(Path(linked).read_text()) == schema
    Draft202012Validator.check_schema(schema)

    def faults(text):
        data = json.loads(json.dumps(YAML(typ="safe").load(text)))
        return [error.message for error in Draft202012Validator(schema).iter_errors(data)]

    pages = "".join(page.read_text("utf-8") for page in DOCS.glob("*.md"))
    pages = pages.replace("```yaml\n# modbot.yaml\nplugins", "")  # Its schema needs its plugin.
    samples = re.findall(r"(?ms)^```yaml\n(.*?)^```", pages)
    samples = [sample for sample in samples if "reminders:" not in sample]  # Likewise.
    assert len(samples) > 5
    for sample in samples:
        assert faults(sample) == [], sample
    for mistake in (
        "mdoe: shadow",
        "mode: on",
        "providers: [{use: local, x: 1}]",
        "platforms: {irc: }",
    ):
        assert faults(mistake), mistake
