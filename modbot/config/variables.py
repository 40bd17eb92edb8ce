"""The variables that a config may name: those of the environment, over those of `.env`."""

import io
import os
from pathlib import Path

from dotenv.parser import parse_stream

from modbot.errors import InputError
from modbot.text.files import read_text


def read_variables(dotenv: Path) -> dict[str, str]:
    text = read_text(dotenv) if dotenv.is_file() else ""
    saved: dict[str, str | None] = {}
    for entry in parse_stream(io.StringIO(text)):
        source = entry.original.string
        blank_lines = source[: len(source) - len(source.lstrip())].count("\n")
        where = f"{dotenv}:{entry.original.line + blank_lines}"
        if entry.error or (entry.key and entry.value is None):
            raise InputError(f"{where}: expected NAME=value")
        if entry.key in saved:
            raise InputError(f"{where}: {entry.key} is given twice")
        if entry.key:
            saved[entry.key] = entry.value and entry.value.strip().removesuffix(";").strip("“”")
    upper_cased = [(name.upper(), value) for name, value in saved.items()]
    pairs = [*upper_cased, *saved.items(), *os.environ.items()]
    return {name: value.strip() for name, value in pairs if value and value.strip()}
