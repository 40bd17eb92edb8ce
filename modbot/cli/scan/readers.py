"""The choice of a reader for a file, and the readers of JSON Lines and plain text."""

import json
from collections.abc import Iterator
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, TextIO

from modbot.cli.scan.csv_exports import read_csv
from modbot.cli.scan.formats import format_of
from modbot.cli.scan.json_exports import read_json_export
from modbot.cli.scan.json_repair import is_utf8_but_for_buttons
from modbot.cli.scan.rows import TEXT_NAMES, ExportRow, Record, Reject, plain_name, rows_from
from modbot.text.files import lines_of, opened

_START = 8000  # Characters, enough to tell a format by.


def open_export(path: Path, encoding: str | None) -> AbstractContextManager[TextIO]:
    if encoding is None and path.is_file() and is_utf8_but_for_buttons(path):
        encoding = "utf-8"
    return opened(path, encoding=encoding)


def read_rows(file: TextIO, path: Path, reject: Reject) -> Iterator[ExportRow]:
    """Stream a file. Raises `InputError` where none of it can be read on."""

    def from_the_top() -> Iterator[str]:
        file.seek(0)
        return lines_of(file, path)

    start = file.read(_START)
    file.seek(0)
    match format_of(path, start):
        case "json":
            return read_json_export(file, path, reject)
        case "table":
            return rows_from(lambda tell: read_csv(from_the_top(), path, tell), reject)
        case "json lines":
            return rows_from(lambda tell: _json_lines(from_the_top(), tell), reject)
    lines = enumerate(lines_of(file, path), 1)
    return (
        ExportRow(position=n, text=line.removesuffix("\n")) for n, line in lines if line.strip()
    )


def _json_lines(lines: Iterator[str], reject: Reject) -> Iterator[Record]:
    for number, line in enumerate(lines, 1):
        if line.strip():
            try:
                yield number, _fields(line)
            except ValueError as error:
                reject(number, str(error))


def _fields(line: str) -> dict[str, str]:
    try:
        # Numbers stay as typed, since an id or a text may be one.
        row = json.loads(line, parse_int=str, parse_float=str, object_pairs_hook=_by_plain_name)
    except (json.JSONDecodeError, RecursionError):
        raise ValueError("not valid JSON") from None
    fields = {k: v for k, v in row.items() if isinstance(v, str)} if isinstance(row, dict) else {}
    if fields.keys().isdisjoint(TEXT_NAMES):
        raise ValueError('expected an object with a string under "text"')
    return fields


def _by_plain_name(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if sum(plain_name(name) == "text" for name, _ in pairs) > 1:
        raise ValueError('"text" is given twice')
    return {plain_name(name): value for name, value in pairs}
