"""Writes docs/reference/api.md from the source: `python -m tools.api_reference`."""

import ast
import functools
import inspect
from collections.abc import Iterator
from importlib import import_module
from itertools import pairwise
from pathlib import Path

import modbot
import modbot.testing

PAGE = Path(__file__).parents[1] / "docs" / "reference" / "api.md"

_OPENING = """\
# The public API

All that `modbot` and `modbot.testing` export. `python -m tools.api_reference` writes this page from
the source. [Writing a plugin](../plugins.md) is the place to start.
"""

_Function = ast.FunctionDef | ast.AsyncFunctionDef
_Definitions = dict[str, tuple[ast.stmt, str]]
"""Each name's statement and docstring."""


def page() -> str:
    sections = [_OPENING]
    for package in (modbot, modbot.testing):
        homes = _homes(package.__name__)
        names = sorted(package.__all__, key=str.casefold)
        sections.append(f"## `{package.__name__}`\n")
        sections += (_section(name, homes[name]) for name in names)
    return "\n".join(sections)


@functools.cache
def _tree(module: str) -> ast.Module:
    return ast.parse(inspect.getsource(import_module(module)))


def _homes(package: str) -> dict[str, str]:
    imports = (x for x in ast.walk(_tree(package)) if isinstance(x, ast.ImportFrom))
    return {alias.name: each.module or "" for each in imports for alias in each.names}


def _definitions(body: list[ast.stmt]) -> _Definitions:
    found: _Definitions = {}
    for node, after in pairwise([*body, ast.Pass()]):
        if isinstance(node, ast.ClassDef | _Function):
            found[node.name] = node, ast.get_docstring(node) or ""
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            target = node.targets[0] if isinstance(node, ast.Assign) else node.target
            found[ast.unparse(target)] = node, ast.get_docstring(ast.Module([after], [])) or ""
    return found


def _section(name: str, module: str) -> str:
    node, docstring = _definitions(_tree(module).body)[name]
    parts = [f"### `{name}`", f"`{_declaration(node)}`", docstring]
    if isinstance(node, ast.ClassDef):
        parts.append("\n".join(_members(getattr(import_module(module), name))))
    return "\n\n".join(filter(None, parts)) + "\n"


def _members(cls: type) -> Iterator[str]:
    """Its own, then those of each base that has no section."""
    members: _Definitions = {}
    for owner in cls.__mro__:
        is_hidden_base = owner.__name__ not in modbot.__all__
        if owner.__module__.startswith("modbot.") and (owner is cls or is_hidden_base):
            node, _ = _definitions(_tree(owner.__module__).body)[owner.__name__]
            assert isinstance(node, ast.ClassDef)
            members |= {k: v for k, v in _definitions(node.body).items() if k not in members}
    for name, (node, docstring) in members.items():
        if name == "__init__" or not name.startswith("_"):
            meaning = " ".join(docstring.split())
            yield f"- `{_declaration(node)}`" + (meaning and f" — {meaning}")


def _declaration(node: ast.stmt) -> str:
    if isinstance(node, ast.ClassDef):
        bases = ", ".join(map(ast.unparse, node.bases))
        return f"class {node.name}" + (bases and f"({bases})")
    if not isinstance(node, _Function):
        return ast.unparse(node)
    marks = [ast.unparse(decorator).rpartition(".")[2] for decorator in node.decorator_list]
    returns = ast.unparse(node.returns) if node.returns else "None"
    if any(mark.endswith("property") for mark in marks):
        return f"{node.name}: {returns}"
    opening = [f"@{mark}" for mark in marks if mark.endswith("method")]
    opening.append("async def" if isinstance(node, ast.AsyncFunctionDef) else "def")
    return f"{' '.join(opening)} {node.name}({ast.unparse(node.args)}) -> {returns}"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
