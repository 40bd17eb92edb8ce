"""A community's own rules as the YAML that its admins type, in which nothing is expanded."""

import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.nodes import Node, SequenceNode

from modbot.config.document import Document, Location, expanded_size
from modbot.config.error_messages import validate
from modbot.config.stored_settings import LARGEST_RULES, StoredSettings
from modbot.config.warnings import rule_warnings
from modbot.config.warnings.rule_layers import RuleLayers
from modbot.errors import InputError

_LONGEST_TEXT = 2 * LARGEST_RULES  # Comments and indentation are not stored.
_MOST_PROBLEMS = 20
_DESCRIBED = re.compile(r"rules(?::(\d+))?: (.*)")


@dataclass(frozen=True, slots=True)
class LineProblem:
    """A mistake or a warning, in the words that the config file would get."""

    line: int
    """0 where it is about the whole text."""
    sentence: str


class TypedRules(Document):
    """A list of rules, alone or under the key `rules`. A mistake raises `InputError`."""

    def __init__(self, text: str) -> None:
        if len(text) > _LONGEST_TEXT:
            raise InputError(f"rules: the text is longer than {_LONGEST_TEXT:,} characters")
        self._variables_named: list[Location] = []
        super().__init__(Path("rules"), text, {})
        for key in self.data:
            if key != "rules":
                problem = "only rules can be written here, each starting with `- name:`"
                raise InputError(self.describe((key,), problem))
        self.rules = self.data["rules"] = self.data.get("rules") or []
        validate(StoredSettings, self)

    def warnings(self, checked: RuleLayers) -> list[LineProblem]:
        def found() -> Iterator[tuple[Location, str]]:
            for location in self._variables_named:
                yield location, "no variable is filled in here, so this stays as it is typed"
            yield from (each for each in rule_warnings(checked) if each[0][0] == "rules")

        return problems_in("\n".join(self.describe(*each) for each in found()))

    def _read(self, root: Node) -> Any:
        if expanded_size(root, lambda scalar: len(scalar) + 1, {}) > _LONGEST_TEXT:
            raise InputError(f"rules: its aliases expand to more than {_LONGEST_TEXT:,} characters")
        if isinstance(root, SequenceNode):
            return {"rules": self._convert(root, ("rules",))}
        return self._convert(root, ())

    def _variable(self, name: str, location: Location) -> str:
        self._variables_named.append(location)
        return f"${{{name}}}"


def problems_in(description: str) -> list[LineProblem]:
    """The first few of what `TypedRules` has described, one to a line."""
    problems = []
    for line in list(dict.fromkeys(description.splitlines()))[:_MOST_PROBLEMS]:
        found = _DESCRIBED.fullmatch(line)
        number, sentence = (int(found[1] or 0), found[2]) if found else (0, line)
        problems.append(LineProblem(number, re.sub(r"^rules(\[\d+\])?(\.|: )", "", sentence)[:400]))
    return problems


def rules_as_yaml(rules: Sequence[Any]) -> str:
    if not rules:
        return ""
    yaml, text = YAML(typ="safe", pure=True), io.StringIO()
    yaml.default_flow_style, yaml.width = None, _LONGEST_TEXT
    yaml.representer.sort_base_mapping_type_on_output = False
    yaml.dump(_unquoted(list(rules)), text)
    return text.getvalue()


def _unquoted(value: Any) -> Any:
    """Every scalar is stored as a string, which would be written as `strikes: '1'`."""
    if isinstance(value, dict):
        return {key: _unquoted(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_unquoted(each) for each in value]
    if isinstance(value, str) and re.fullmatch("0|[1-9][0-9]{0,20}", value):
        return int(value)
    return {"true": True, "false": False}.get(value, value)
