"""Operators' regular expressions, run by RE2 so that none can hang the bot."""

from collections.abc import Iterator

import re2

from modbot.text.characters import without_surrogates
from modbot.text.mapped_text import MappedText
from modbot.text.normalise import Normalised
from modbot.text.words import WordMatch

_LONGEST_KEYWORD = 80


class SafeRegex:
    """A compiled pattern that ignores case."""

    def __init__(self, pattern: str) -> None:
        """Raises `ValueError` with the cause."""
        if not pattern:
            raise ValueError("a pattern cannot be empty")
        options = re2.Options()
        options.log_errors = False
        options.case_sensitive = False
        options.never_capture = True
        try:
            self._compiled = re2.compile(pattern, options)
        except re2.error as error:
            cause = error.args[0]
            cause = cause.decode(errors="replace") if isinstance(cause, bytes) else cause
            if cause.startswith(("invalid perl operator", "invalid escape", "invalid named")):
                cause += " (RE2 has no look-around and no back-references)"
            raise ValueError(f"not a valid RE2 pattern: {cause}") from None

    def find(self, text: Normalised) -> Iterator[WordMatch]:
        """Search the text as it was sent, then with its disguises undone."""
        sent = MappedText(without_surrogates(text.source))
        searched = set()
        for mapped in (sent, text.typed, text.plain):
            if mapped.text in searched:
                continue
            searched.add(mapped.text)
            for found in self._compiled.finditer(mapped.text):
                if found.end() > found.start():
                    start, end = mapped.origin(*found.span())
                    yield WordMatch(start, end, sent.text[start:end][:_LONGEST_KEYWORD])
