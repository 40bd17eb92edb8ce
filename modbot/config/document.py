"""The YAML parser, whose plain data remembers its lines.

Every scalar stays a string, so `no`, `007` and `1.10` are what was typed. The settings models
convert those that should be numbers or booleans.
"""

import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from modbot.config.syntax_errors import line_and_fix
from modbot.errors import InputError

Location = tuple[str | int, ...]

MAX_VALUES = 200_000
MAX_DEPTH = 30

_POLICY_KEYS = {"extends", "mode", "libraries", "links", "rules", "ladder", "exempt", "gate"}
_VARIABLE = re.compile(r"\$\{(\w+)\}")


class Document:
    """One YAML file's `data`, with `${VARIABLE}` filled in and the `ignore` keys left out."""

    def __init__(
        self, path: Path, text: str, variables: Mapping[str, str], ignore: Collection[str] = ()
    ) -> None:
        self.path = path
        self._variables = variables
        self.ignored = ignore
        self._lines: dict[Location, int] = {}
        self.quoted: set[Location] = set()
        self.wrapped: set[Location] = set()
        """The unquoted values whose lines YAML has joined with spaces."""
        self.filled_in: list[str] = []
        """The values of the variables in its lists and rules. Those of others may be secrets."""
        root = self._compose(text)
        data = None if root is None else self._read(root)
        if not isinstance(data, dict | None):
            raise InputError(self.describe((), "expected keys with values, such as `mode: shadow`"))
        self.is_blank = root is None
        self.data: dict[str, Any] = data or {}

    def describe(self, location: Location, problem: str) -> str:
        """Write `file:line: key: problem`."""
        key = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
        return ": ".join(filter(None, [self.where(location), key.removeprefix("."), problem]))

    def where(self, location: Location) -> str:
        """Write `file:line`."""
        nearest = self._as_typed(location)
        while nearest and nearest not in self._lines:
            nearest = nearest[:-1]
        return f"{self.path}:{self._lines.get(nearest, 1)}"

    def at(self, location: Location) -> Any:
        """The value as it was typed, or None."""
        found: Any = self.data
        for part in self._as_typed(location):
            if isinstance(part, str):
                found = found.get(part) if isinstance(found, dict) else None
            elif isinstance(found, list):
                found = found[part]
        return found

    def values_at(self, location: Location) -> dict[Location, str]:
        """The items of a list as they were typed, or the one value that stands for a list."""
        location, found = self._as_typed(location), self.at(location)
        if isinstance(found, list):
            return {(*location, index): item for index, item in enumerate(found)}
        return {location: found} if isinstance(found, str) else {}

    def _read(self, root: Node) -> Any:
        if expanded_size(root, lambda _: 1, {}) > MAX_VALUES:
            raise InputError(f"{self.path}: its aliases expand to more than {MAX_VALUES:,} values")
        return self._convert(root, ())

    def _as_typed(self, location: Location) -> Location:
        """A community's id may be typed with capitals or spaces that validation has removed."""
        if location[:1] == ("communities",) and location[:2] not in self._lines:
            for key in self.data.get("communities") or ():
                if location[1:2] == ("".join(key.lower().split()),):
                    return ("communities", key, *location[2:])
        return location

    def _compose(self, text: str) -> Node | None:
        if re.search(rf"(?:[\[{{]\s*){{{MAX_DEPTH + 1}}}", text):  # The parser is slow to give up.
            raise InputError(f"{self.path}: nested more than {MAX_DEPTH} levels deep")
        try:
            root: Node | None = YAML(typ="safe", pure=True).compose(text)
        except MarkedYAMLError as error:
            line, fix = line_and_fix(error, text)
            raise InputError(f"{self.path}:{line}: not valid YAML: {fix}") from None
        except YAMLError:
            raise InputError(f"{self.path}: holds a control character; remove it") from None
        except RecursionError:
            raise InputError(f"{self.path}: nested more than {MAX_DEPTH} levels deep") from None
        return root

    def _convert(self, node: Node, location: Location) -> Any:
        self._lines.setdefault(location, node.start_mark.line + 1)
        if len(location) > MAX_DEPTH:
            raise InputError(f"{self.path}: nested more than {MAX_DEPTH} levels deep")
        if str(node.tag).startswith("!"):
            problem = "YAML reads a word that starts with ! as a tag; put it in quotes"
            raise InputError(self.describe(location, problem))
        if isinstance(node, MappingNode):
            return self._mapping(node, location)
        if isinstance(node, SequenceNode):
            return [self._convert(item, (*location, i)) for i, item in enumerate(node.value)]
        style = getattr(node, "style", None)
        if style in ("'", '"'):
            self.quoted.add(location)
        elif style != "|" and node.end_mark.line > node.start_mark.line:
            self.wrapped.add(location)
        in_list = bool(location) and isinstance(location[-1], int)
        if str(node.tag).endswith(":null") and not (in_list and node.value):
            return None
        return _VARIABLE.sub(lambda found: self._variable(found[1], location), node.value)

    def _mapping(self, node: MappingNode, location: Location) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = key_node.value
            if not isinstance(key, str):
                raise InputError(self.describe(location, "a key must be a plain name"))
            if not location and key in self.ignored:
                continue
            here = (*location, key)
            self._lines[here] = key_node.start_mark.line + 1
            if key in own:
                raise InputError(self.describe(here, "this key is given twice"))
            value = self._convert(value_node, here)
            if key == "<<" and isinstance(value, dict):
                merged |= value
            else:
                own[key] = value
        return merged | own

    def _variable(self, name: str, location: Location) -> str:
        if not self._variables.get(name):
            problem = f"{name} is not set; set it in the environment or in .env"
            raise InputError(self.describe(location, problem))
        if not _POLICY_KEYS.isdisjoint(location):
            self.filled_in.append(self._variables[name])
        return self._variables[name]


def expanded_size(node: Node, size_of: Callable[[str], int], known: dict[int, int]) -> int:
    """How much a node stands for, given the size of a scalar, without expanding its aliases."""
    if not isinstance(node, MappingNode | SequenceNode):
        return size_of(node.value)
    if id(node) not in known:
        known[id(node)] = 1  # A node that holds itself is refused later, for its depth.
        if isinstance(node, MappingNode):
            # A key is no value, but a long one takes room.
            keys = (key.value for key, _ in node.value if isinstance(key.value, str))
            known[id(node)] += sum(size_of(key) - 1 for key in keys)
        inner = [value for _, value in node.value] if isinstance(node, MappingNode) else node.value
        known[id(node)] += sum(expanded_size(each, size_of, known) for each in inner)
    return known[id(node)]
