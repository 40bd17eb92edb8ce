"""The reader of an operator's text files, in whatever encoding they were saved."""

import contextlib
import io
import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, TextIO

from modbot.errors import InputError
from modbot.text.encodings import legacy_encodings, marked_encoding

MEGABYTE = 1_000_000
LONGEST_LINE = MEGABYTE

_SAMPLE_LINES = 2000
_NAMES = {"gb18030": "GBK"}
_UNDECODED = re.compile("[\0\udc80-\udcff]")


@contextlib.contextmanager
def opened(path: Path, *, most: int | None = None, encoding: str | None = None) -> Iterator[TextIO]:
    """Open a file of at most `most` bytes as text. Raises `InputError` with the cause."""
    try:
        with path.open("rb") as file:
            raw = file if file.seekable() else io.BytesIO(file.read(most + 1 if most else -1))
            if most and raw.seek(0, io.SEEK_END) > most:
                raise InputError(
                    f"{path}: larger than the limit of {most // MEGABYTE} MB", path=path
                )
            raw.seek(0)
            encoding = encoding or _encoding_of(raw, path)
            raw.seek(0)
            yield io.TextIOWrapper(raw, encoding, errors="surrogateescape")
    except BrokenPipeError:  # It comes from the caller's output, not from this file.
        raise
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}", path=path) from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: this is damaged text; save it as UTF-8", path=path) from None


def lines_of(file: TextIO, path: Path) -> Iterator[str]:
    """Yield the lines with their endings.

    A byte order mark within the file, which joining two files leaves, is dropped.
    """
    for number, line in enumerate(iter(lambda: file.readline(LONGEST_LINE + 1), ""), 1):
        if len(line) > LONGEST_LINE:
            raise InputError(f"{path}:{number}: longer than {LONGEST_LINE:,} characters", path=path)
        if _UNDECODED.search(line):
            raise InputError(f"{path}:{number}: this is not text; save it as UTF-8", path=path)
        yield line.removeprefix("\ufeff").removesuffix("\x1a")


def read_lines(path: Path, most: int) -> Iterator[str]:
    with opened(path, most=most) as file:
        yield from (line.removesuffix("\n") for line in lines_of(file, path))


def read_text(path: Path) -> str:
    """A whole config or `.env`, with `\\n` for every line ending."""
    return "".join(f"{line}\n" for line in read_lines(path, MEGABYTE))


def _encoding_of(raw: BinaryIO, path: Path) -> str:
    if marked := marked_encoding(raw.read(4096)):
        return marked
    raw.seek(0)
    foreign: dict[int, bytes] = {}
    in_utf8 = 0
    for number, line in enumerate(raw, 1):
        if not line.isascii():
            try:
                line.decode()
                in_utf8 += 1
            except UnicodeDecodeError:
                foreign[number] = line[:10_000]
                if len(foreign) >= _SAMPLE_LINES:
                    break
    if not foreign:
        return "utf-8"
    where = f"{path}:{min(foreign)}"
    if in_utf8 > len(foreign) / 4:
        raise InputError(
            f"{where}: unlike other lines, this is not UTF-8; save it as UTF-8", path=path
        )
    fitting = legacy_encodings(foreign.values())
    if len(fitting) != 1:
        guesses = " or ".join(_NAMES.get(name, name) for name in fitting) or "damaged"
        raise InputError(
            f"{where}: this is not UTF-8, and may be {guesses}; save it as UTF-8", path=path
        )
    return fitting[0]
