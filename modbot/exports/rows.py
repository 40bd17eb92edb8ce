"""Streams the texts of a JSON Lines or plain text file."""

import json
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from modbot.errors import InputError
from modbot.text.files import read_lines


@dataclass(frozen=True, slots=True)
class Row:
    """One text, and the line that it stands on."""

    line: int
    text: str


def read_rows(path: Path, reject: Callable[[str], None]) -> Iterator[Row]:
    """Skip blank lines. A line that cannot be read goes to `reject`, and the rest go on."""
    suffix = path.suffix.lower()
    if suffix in (".json", ".csv"):
        raise InputError(f"{path}: give a .jsonl file, or plain text with one message a line")
    for number, line in enumerate(read_lines(path), 1):
        if line.strip():
            try:
                yield Row(number, _text_of(line) if suffix in (".jsonl", ".ndjson") else line)
            except ValueError as error:
                reject(f"{path}:{number}: {error}")


def _text_of(line: str) -> str:
    try:
        row = json.loads(line)
    except (ValueError, RecursionError):
        raise ValueError("not valid JSON") from None
    if not isinstance(row, dict) or not isinstance(text := row.get("text"), str):
        raise ValueError('expected an object with a string under "text"')
    return text
