"""A card as the plain text that a reader sees."""

from modbot.values.cards import Card, Span, Verbatim


def text_of(*cards: Card) -> str:
    """The titles and lines of cards, without their buttons."""
    lines = (line for card in cards for line in ((card.title,), *card.lines))
    return "\n".join(filter(None, ("".join(map(_text, line)) for line in lines)))


def _text(span: Span) -> str:
    if isinstance(span, str):
        return span
    return span.text if isinstance(span, Verbatim) else span.label
