"""The writer of one variable into `.env`."""

import contextlib
import io
import os
import sys
import tempfile
from pathlib import Path

from dotenv.parser import parse_stream

from modbot.errors import InputError
from modbot.text.files import read_text


def save_variable(path: Path, name: str, value: str) -> None:
    """Set it, keep every other line, and leave the file readable only by its owner.

    `dotenv.set_key` would not do: the bot also reads UTF-16, and names in any letter case.
    """
    text = _with_variable(read_text(path) if path.is_file() else "", name, value)
    try:
        _replace(path.resolve(), text)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _with_variable(text: str, name: str, value: str) -> str:
    kept = []
    for entry in parse_stream(io.StringIO(text)):
        source = entry.original.string
        is_replaced = (entry.key or "").upper() == name
        # An entry's source begins with the blank lines above it.
        kept.append(source.removesuffix(source.lstrip()) if is_replaced else source)
    return f"{''.join(kept)}{name}={value}\n"


def _replace(path: Path, text: str) -> None:
    descriptor, temporary = tempfile.mkstemp(dir=path.parent, prefix=".env.")  # With mode 0600.
    try:
        with os.fdopen(descriptor, "w", encoding="utf-8") as file:
            file.write(text)
            file.flush()
            os.fsync(descriptor)
        if sys.platform != "win32" and path.exists():
            with contextlib.suppress(PermissionError):  # Under sudo, the service must still own it.
                os.chown(temporary, path.stat().st_uid, -1)
        Path(temporary).replace(path)
    finally:
        Path(temporary).unlink(missing_ok=True)
