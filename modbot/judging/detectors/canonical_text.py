"""A text's canonical form, without the changes that a spammer makes between copies."""

import functools
import re

from modbot.text.characters import fold

_NOISE = re.compile(r"[\W_]+")
_ASCII_NOISE = bytes(code for code in range(128) if not chr(code).isalnum())


@functools.lru_cache(maxsize=4)  # Several detectors ask in turn.
def canonical_text(text: str) -> str:
    """The text's letters and digits in their plain forms or, if it has none, its symbols."""
    if text.isascii():
        letters = text.encode().translate(None, _ASCII_NOISE).decode().lower()
    else:
        letters = _NOISE.sub("", fold(text).text)
    return letters or text.strip()


def weighted_length(letters: str) -> int:
    """The length in letters, where a Chinese character counts as three: it says as much."""
    return len(letters) * (3 if max(letters, default="") >= "\u3400" and letters.isalnum() else 1)
