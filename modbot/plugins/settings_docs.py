"""The documentation of a settings model: each key with its default and its docstring."""

import ast
import inspect
import json
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import pairwise
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from modbot.text.durations import format_duration


@dataclass(frozen=True, slots=True)
class Setting:
    """One key of a settings model, as the documentation shows it."""

    key: str
    default: str
    """As a config would write it; `required`, or empty where there is nothing to show."""
    meaning: str
    nested: type[BaseModel] | None


def summary(thing: object) -> str:
    """The first paragraph of its own docstring, on one line."""
    return " ".join((thing.__doc__ or "").strip().split("\n\n")[0].split())


def settings_of(model: type[BaseModel]) -> Iterator[Setting]:
    docstrings = {k: v for base in reversed(model.__mro__) for k, v in _docstrings(base).items()}
    for key, field in model.model_fields.items():
        parts = list(_parts(field.annotation))
        choices = [
            str(each) for part in parts if get_origin(part) is Literal for each in get_args(part)
        ]
        meaning = " ".join((field.description or docstrings.get(key, "")).split())
        if choices:
            meaning = f"{meaning} One of {', '.join(f'`{each}`' for each in choices)}.".strip()
        models = (p for p in parts if isinstance(p, type) and issubclass(p, BaseModel))
        yield Setting(field.alias or key, _default(field), meaning, next(models, None))


def _parts(annotation: Any) -> Iterator[Any]:
    yield annotation
    if get_origin(annotation) is not Literal:
        for argument in get_args(annotation):
            yield from _parts(argument)


def _default(field: FieldInfo) -> str:
    match field.default:
        case _ if field.is_required():
            return "required"
        case timedelta() as length:
            return format_duration(length)
        case bool() | int() | float():
            return json.dumps(field.default)
        case tuple() as items if items:
            return f"[{', '.join(map(str, items))}]"
    return field.default if isinstance(field.default, str) else ""


def _docstrings(model: type) -> dict[str, str]:
    """Read each field's docstring from the model's source.

    Pydantic can collect these too, but it would then read the source at every start.
    """
    if not issubclass(model, BaseModel) or model is BaseModel:
        return {}
    try:
        [definition] = ast.parse(textwrap.dedent(inspect.getsource(model))).body
    except (OSError, TypeError):
        return {}
    return {
        ast.unparse(field.target): str(after.value.value)
        for field, after in pairwise(getattr(definition, "body", []))
        if isinstance(field, ast.AnnAssign)
        if isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant)
    }
