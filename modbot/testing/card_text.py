"""A card as the plain text that a reader sees."""

from modbot.values.cards import Card, plain_text


def text_of(*cards: Card) -> str:
    """The titles and lines of cards, without their buttons."""
    lines = (line for card in cards for line in ((card.title,), *card.lines))
    return "\n".join(filter(None, map(plain_text, lines)))
