"""The repair of the invalid JSON that some versions of Telegram Desktop write."""

import contextlib
import re
from pathlib import Path
from typing import TextIO

_REST_OF_LINE = 10_000
# Valid escapes are matched too, so that the second backslash of a pair starts none.
_ESCAPE = re.compile(
    r"\\x(?P<byte>[0-9A-Fa-f]{2})"
    r"|\\u[Dd][89ABab]\w\w\\u[Dd][C-Fc-f]\w\w"
    r"|(?P<half>\\u[Dd][89A-Fa-f]\w\w)"
    r"|\\\\"
    r"|(?P<control>[\x00-\x08\x0b\x0c\x0e-\x1f])"
)
_LONGEST_ESCAPE = 12
# A custom emoji's file name lacks its quotes, and a button's data is raw bytes. No scan needs them.
_UNUSED_VALUE = re.compile(
    r'(?m)^( *"(?:document_id|data)": )(?:"(?:[^"\\\n]|\\.)*"|[^"{\[\s][^"\n]*?)(,?)$'
)
_BUTTON_DATA = re.compile(rb' *"data": "')


class RepairedJson:
    """A text file as valid JSON in UTF-8, which ijson needs whatever the file's own encoding."""

    def __init__(self, file: TextIO) -> None:
        self._file = file

    def read(self, size: int) -> bytes:
        if not size:
            return b""
        parts = [self._file.read(size) + self._file.readline(_REST_OF_LINE)]
        while "\\" in parts[-1][-_LONGEST_ESCAPE:]:  # It may have been cut in two.
            parts.append(self._file.readline(_REST_OF_LINE))
        return _ESCAPE.sub(_valid_escape, _UNUSED_VALUE.sub(r"\1null\2", "".join(parts))).encode()


def is_utf8_but_for_buttons(path: Path) -> bool:
    """Whether buttons' data, and nothing else, keeps a file from being UTF-8."""
    found = False
    with contextlib.suppress(OSError), path.open("rb") as file:
        for line in file:
            try:
                line.decode()
            except UnicodeDecodeError:
                if not (found := bool(_BUTTON_DATA.match(line))):
                    break
    return found


def _valid_escape(found: re.Match[str]) -> str:
    match found.lastgroup:
        case "byte":
            return f"\\u00{found['byte']}"
        case "control":
            return f"\\u{ord(found[0]):04x}"
        case "half":
            return "\\ufffd"
    return found[0]
