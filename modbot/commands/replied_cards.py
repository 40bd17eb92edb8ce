"""The cases and members that one of the bot's own messages is about."""

import re
from collections.abc import Iterator, Sequence

from modbot.config.locales.catalogue import LANGUAGES, Catalogue

_CARD_TITLES = "open appealed actioned shadow confirmed dismissed overturned pardoned held passed"
_CASE_SENTENCES = (
    *(f"card.{title}" for title in f"{_CARD_TITLES} expired seen self_harm".split()),
    *(f"done.{what}" for what in ("recorded", "confirmed", "dismissed", "flagged", "pardoned")),
    *("shared.open", "shared.decided", "list.case", "list.entry", "problem.failed"),
)
"""Those that make up a line. A raid's card is left out: its case is against nobody."""
_CLAUSES = (
    "warning.rule",
    "warning.cases",
    "warning.number",
    "warning.numbers",
)
_MEMBER_SENTENCES = ("list.history", "risk.level")


def cases_named(text: str, words: Catalogue) -> list[int]:
    """Read back the numbers from the bot's own words, in whichever language it wrote them."""
    found = _values(text, words, (*_CASE_SENTENCES, *_CLAUSES), "case|cases", r"[0-9][0-9, ]*")
    return sorted({int(number) for each in found for number in re.findall("[0-9]{1,9}", each)})


def members_named(text: str, words: Catalogue) -> list[str]:
    return sorted(set(_values(text, words, _MEMBER_SENTENCES, "id", "-?[0-9]+")))


def _values(
    text: str, words: Catalogue, keys: Sequence[str], names: str, shape: str
) -> Iterator[str]:
    for catalogue in (words, *map(Catalogue, LANGUAGES)):
        for key in keys:
            pattern = re.escape(catalogue.text_or(key, ""))
            pattern, count = re.subn(rf"\\{{(?:{names})\\}}", f"({shape})", pattern, count=1)
            pattern = re.sub(r"\\{\w+\\}", ".*?", pattern)
            if key not in _CLAUSES:
                pattern = f"^{pattern}(?: …)?$"
            if count:
                yield from re.findall(pattern, text, re.MULTILINE)
