"""The base of every settings model, and the field types that read values as people write them."""

from collections.abc import Iterable
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationInfo,
    model_validator,
)
from pydantic_core import PydanticCustomError

from modbot.text.durations import parse_duration
from modbot.text.nearest_name import nearest_name

T = TypeVar("T")


class Settings(BaseModel):
    """A plugin's settings. A key that the model does not declare is an error."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, hide_input_in_errors=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        """Name the nearest valid key, and read a key without a value as left out."""
        if not isinstance(data, dict):
            return {} if data is None else data
        known = [field.alias or name for name, field in cls.model_fields.items()]
        for key in data:
            if key not in known:
                raise unknown("key", key, known, at=key)
        return {key: value for key, value in data.items() if value is not None}


def unknown(kind: str, name: str, known: Iterable[str], *, at: str = "") -> PydanticCustomError:
    """The error for a misspelt name. `at` is the key that holds it, if not the current one."""
    problem = f"unknown {kind} '{name}'; {nearest_name(name, known)}"
    return PydanticCustomError("unknown_name", "{problem}", {"problem": problem, "at": at})


def as_duration(value: Any) -> timedelta:
    return value if isinstance(value, timedelta) else parse_duration(str(value))


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def beside_config(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    return folder / path.expanduser()


def any_case(*names: str) -> BeforeValidator:
    """Accept the names of a `Literal` in any letter case."""
    spelling = {name.casefold(): name for name in names}
    return BeforeValidator(lambda value: spelling.get(str(value).casefold(), value))


Duration = Annotated[timedelta, BeforeValidator(as_duration)]
"""`90m`, `1h30m`, `2 days`."""

Several = Annotated[tuple[T, ...], BeforeValidator(_listed)]
"""A list, or one item by itself."""

ConfigPath = Annotated[Path, AfterValidator(beside_config)]
"""A path relative to the config file."""
