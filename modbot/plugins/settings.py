"""The base of every settings model, and the field types that read values as people write them."""

from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationInfo

from modbot.text.durations import parse_duration

T = TypeVar("T")


class Settings(BaseModel):
    """A plugin's settings. A key that the model does not declare is an error."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, hide_input_in_errors=True, defer_build=True
    )


def _duration(value: Any) -> timedelta:
    return value if isinstance(value, timedelta) else parse_duration(str(value))


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _beside_config(path: Path, info: ValidationInfo) -> Path:
    folder: Path = (info.context or {}).get("folder", Path())
    return folder / path.expanduser()


def any_case(*names: str) -> BeforeValidator:
    """Accept the names of a `Literal` in any letter case."""
    spelling = {name.casefold(): name for name in names}
    return BeforeValidator(lambda value: spelling.get(str(value).casefold(), value))


Duration = Annotated[timedelta, BeforeValidator(_duration)]
"""`90m`, `1h30m`, `2 days`."""

Several = Annotated[tuple[T, ...], BeforeValidator(_listed)]
"""A list, or one item by itself."""

ConfigPath = Annotated[Path, AfterValidator(_beside_config)]
"""A path relative to the config file."""
