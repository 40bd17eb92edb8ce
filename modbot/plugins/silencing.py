"""The card for what a plugin says, which pings only those whom it asks to."""

import re
from dataclasses import replace

from modbot.values.cards import Card, Mention, Span

# Telegram notifies a @username even in plain text, but not inside an e-mail address or a link.
# Only what is surely a link counts as one. A name may also begin in the next span.
_LINK = r"(?<![^\s(])https?://(?:[a-z0-9]+(?:-[a-z0-9]+)*\.)+[a-z]{2,24}/[A-Za-z0-9_/@.-]*"
_USERNAME = re.compile(rf"{_LINK}|(?<![A-Za-z0-9_])@(?=\w|\Z)")


def silenced(card: Card) -> Card:
    """Make a card in which only a `Mention` with `pings` notifies anybody."""
    lines = tuple(tuple(map(_span, line)) for line in card.lines)
    return replace(card, title=_text(card.title), lines=lines)


def _span(span: Span) -> Span:
    if isinstance(span, Mention) and not span.pings:  # On Telegram every mention notifies.
        return _text(span.label)
    return _text(span) if isinstance(span, str) else span


def _text(text: str) -> str:
    return _USERNAME.sub(lambda found: "@\u200b" if found[0] == "@" else found[0], text)
