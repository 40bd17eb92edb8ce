"""The one place that turns an operator's file into text."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from modbot.errors import InputError

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_UNDECODED = re.compile("[\0\udc80-\udcff]")


def read_lines(path: Path) -> Iterator[str]:
    """Stream a file's lines without their endings. Raises `InputError` with the cause."""
    try:
        with path.open("rb") as raw:
            start = raw.read(4)
        encoding = next((_MARKS[mark] for mark in _MARKS if start.startswith(mark)), "utf-8-sig")
        with path.open(encoding=encoding, errors="surrogateescape") as file:
            for number, line in enumerate(file, 1):
                if _UNDECODED.search(line):
                    raise InputError(
                        f"{path}:{number}: this is not UTF-8 text; save it as UTF-8", path=path
                    )
                yield line.removesuffix("\n")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}", path=path) from None
    except UnicodeError:
        raise InputError(f"{path}: this is damaged text; save it as UTF-8", path=path) from None


def read_text(path: Path) -> str:
    """Read a whole file, with `\\n` for every line ending."""
    return "".join(f"{line}\n" for line in read_lines(path))
