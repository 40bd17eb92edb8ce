"""The entries of a library's `samples`, each a message or a file of messages, and their reader."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo

from modbot.plugins.settings import beside_config
from modbot.text.files import MEGABYTE, read_lines

_LARGEST = 20 * MEGABYTE


def _entry(typed: Any, info: ValidationInfo) -> str | Path:
    if not isinstance(typed, str | Path):
        raise ValueError("expected a message in quotes, or a file's name, such as spam-samples.txt")
    is_file = str(typed).lower().endswith(".txt") and "://" not in str(typed)
    return beside_config(Path(typed), info) if is_file else typed


SampleEntry = Annotated[str | Path, PlainValidator(_entry, json_schema_input_type=str)]


def read_samples(entries: Sequence[SampleEntry]) -> Iterator[str]:
    """A file has a message on each line, with no quoting and no comments, as tg-spam's has."""
    for entry in entries:
        lines = read_lines(entry, _LARGEST) if isinstance(entry, Path) else [entry]
        yield from filter(None, map(str.strip, lines))
