"""The card for what a plugin says, which pings only those whom it asks to."""

import re
from dataclasses import replace

from modbot.values.cards import Card, Mention, Span

# Telegram notifies a @username even in plain text. One in an address or a link is left whole.
_USERNAME = re.compile(r"https?://\S+|(?<![A-Za-z0-9_])@(?=\w)")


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
