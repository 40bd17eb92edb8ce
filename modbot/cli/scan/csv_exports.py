"""The reader of CSV exports: DiscordChatExporter's, or any with a text column."""

import csv
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

from modbot.cli.scan.rows import (
    AUTHOR_NAMES,
    TEXT_NAMES,
    TIME_NAMES,
    Record,
    Reject,
    plain_name,
)
from modbot.errors import InputError
from modbot.text.files import LONGEST_LINE

_HEADER_WITHIN = 20  # Lines, to leave room for a title.
_KNOWN = {*TEXT_NAMES, *AUTHOR_NAMES, *TIME_NAMES}
_DELIMITERS = ",;\t|"


def read_csv(lines: Iterator[str], path: Path, reject: Reject) -> Iterator[Record]:
    csv.field_size_limit(LONGEST_LINE)
    top = list(islice(lines, _HEADER_WITHIN))
    skipped, delimiter, names = _header(top, path)
    reader = csv.reader(
        chain(top[skipped:], lines), delimiter=delimiter, strict=True, skipinitialspace=True
    )
    while True:
        position = skipped + reader.line_num + 1
        try:
            if (cells := next(reader, None)) is None:
                return
            if any(map(str.strip, cells)) and list(map(plain_name, cells)) != names:
                yield position, _fields(names, cells)
        except csv.Error:
            last = skipped + reader.line_num
            lost = f"; lines {position} to {last} are skipped" * (last > position)
            reject(
                position, f"a quotation mark is not closed, or stands in a field undoubled{lost}"
            )
        except ValueError as error:
            reject(position, str(error))


def is_header(line: str) -> bool:
    """Whether it names a text column and another known one, as no chat message would."""
    splits = (_KNOWN.intersection(_names(line, delimiter)) for delimiter in _DELIMITERS)
    return any(len(known) > 1 and not known.isdisjoint(TEXT_NAMES) for known in splits)


def _fields(names: list[str], cells: list[str]) -> dict[str, str]:
    if any(map(str.strip, cells[len(names) :])):
        raise ValueError("more fields than the header has; put the text in quotation marks")
    fields = dict(zip(names, cells, strict=False))
    if fields.keys().isdisjoint(TEXT_NAMES):
        raise ValueError("fewer fields than the header has")
    return fields


def _header(top: list[str], path: Path) -> tuple[int, str, list[str]]:
    """The number of lines up to and with the header, its delimiter, and its names."""
    found = [
        (number, delimiter, names)
        for number, line in enumerate(top, 1)
        for delimiter in _DELIMITERS
        if not set(TEXT_NAMES).isdisjoint(names := _names(line, delimiter))
    ]
    if not found:
        raise InputError(f"{path}: no header names a text column; call it text, content or message")
    # A title may hold the word "Message" too. The real header has more known names, or is wider.
    near = [each for each in found if each[0] <= found[0][0] + 2]
    number, delimiter, names = max(near, key=lambda each: _header_rank(each[2], found[0][2]))
    if twice := [name for name in TEXT_NAMES if names.count(name) > 1]:
        raise InputError(f"{path}:{number}: two columns are named {twice[0]}")
    return number, delimiter, names


def _header_rank(names: list[str], first: list[str]) -> tuple[int, int]:
    known = len(_KNOWN.intersection(names))
    return known, sum(map(bool, names)) if len(first) == 1 else 0


def _names(line: str, delimiter: str) -> list[str]:
    return [plain_name(cell) for cell in line.split(delimiter)]
