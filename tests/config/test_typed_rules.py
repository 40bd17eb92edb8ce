"""A community's own rules, as typed into the dashboard."""

import pytest

from modbot.config.typed_rules import TypedRules, problems_in, rules_as_yaml
from modbot.errors import InputError

LINKS = "- name: no-links\n  when: {has: link}\n  do: [delete]\n  strikes: 1\n"


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        (LINKS.replace("delete", "delte"), "Line 3: do[0]: unknown action 'delte'"),
        (LINKS.replace("link}", "link"), "Line 2: not valid YAML: close the bracket"),
        (LINKS + LINKS, "two rules are named"),
        (LINKS.replace("delete", "webhook"), "Line 3: do: only the config file can use"),
        (LINKS + "  say: see https://example.org", "Line 5: say: only in the config file"),
        (LINKS.replace("has: link", "provider: openai"), "Line 2: when: only in the config"),
        (LINKS.replace("no-links", '"a\\0"'), "control character"),
        ("rules: []\nlibraries: {x: {file: words.txt}}", "Line 2: libraries: only rules"),
        ("plugins: [x.py]", "Line 1: plugins: only rules"),
        ("- !include rules.yaml", "as a tag"),
        ("</textarea><b>", "expected keys"),
        ("[" * 40, "nested more than"),
        ("- " * 2000, "nested more than"),
        ("&a [*a, *a]", "nested more than"),
        (f"- &a {'x' * 1000}\n- [{'*a, ' * 50}]", "aliases expand"),
        ("#" * 40_001, "longer than"),
    ],
    ids=lambda value: value[:12],
)
def test_a_mistake_in_the_rules_is_named(rules, said):
    with pytest.raises(InputError) as raised:
        TypedRules(rules)
    problem = problems_in(str(raised.value))[0]
    assert said in f"Line {problem.line}: {problem.sentence}"


@pytest.mark.parametrize("name", ["007", "12", "null", "true", "a: b", "*x", "правило", "${A}"])
def test_stored_rules_are_shown_so_that_they_read_back_the_same(name):
    rules = [{"name": name, "when": {"hours": "23:00-07:00"}, "do": [{"mute": "1h"}]}]
    assert TypedRules(rules_as_yaml(rules)).rules == rules
