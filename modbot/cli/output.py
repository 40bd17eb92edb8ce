"""Terminal output in which members' text cannot steer the terminal or break a line."""

import json
import re
import sys
from typing import Any

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def escape_controls(text: str) -> str:
    """Spell out control characters, line breaks included."""
    return _UNPRINTABLE.sub(lambda found: json.dumps(found[0])[1:-1], text)


def print_json(value: dict[str, Any]) -> None:
    line = json.dumps(value, ensure_ascii=False)
    print(_UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", line))


def print_error(problem: str) -> None:
    print(problem, file=sys.stderr)
