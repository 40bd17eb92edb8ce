"""The check that what a plugin says is a card that every platform accepts."""

import re

from modbot.errors import Refused
from modbot.values.cards import Card, Span

_BUTTON_COMMAND = re.compile(r"(?=.{1,60}$)[a-z][a-z0-9_-]*(?: [a-z0-9_ -]*)?")
_MOST_BUTTONS = 10


def checked_card(said: object) -> Card:
    """Raises `Refused` for what a platform would, so that the plugin's author hears of it."""
    card = Card(lines=((said,),)) if isinstance(said, str) else said
    if not isinstance(card, Card):
        raise Refused(f"expected text or a Card, not {type(said).__name__}.")
    commands = [button.command for button in card.buttons]
    if len(commands) > _MOST_BUTTONS or len(set(commands)) < len(commands):
        raise Refused(f"a card has at most {_MOST_BUTTONS} buttons, with different commands.")
    if not all(map(_BUTTON_COMMAND.fullmatch, commands)):
        raise Refused("a button's command is at most 60 of a-z, 0-9, -, _ and spaces.")
    if not all(button.label.strip() for button in card.buttons):
        raise Refused("a button needs a label.")
    if not all(isinstance(line, tuple | list) for line in card.lines):
        raise Refused('each of a card\'s lines is a tuple, as in lines=(("Hello",),).')
    spans = [card.title, *(span for line in card.lines for span in line)]
    if wrong := [type(span).__name__ for span in spans if not isinstance(span, Span)]:
        raise Refused(f"a line holds text, Verbatim, Mention or Anchor, not {wrong[0]}.")
    if all(isinstance(span, str) and not span.strip() for span in spans):
        raise Refused("a card needs a title or some text.")
    return card
