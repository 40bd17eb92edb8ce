"""What a plugin says, as a card that every platform accepts and that pings nobody unasked."""

import re
from collections.abc import Iterator
from dataclasses import replace

from modbot.errors import Refused
from modbot.values.cards import Anchor, Card, Mention, Span, Verbatim

_BUTTON_COMMAND = re.compile(r"(?=.{1,60}$)[a-z][a-z0-9_-]*(?: [a-z0-9_ -]*)?")
_MOST_BUTTONS = 10
_USERNAME = re.compile(r"https?://[\w-]+(?:\.[\w-]+)+/[\w/@.-]*|(?<!\w)(?P<name>@\w+)", re.ASCII)
"""Telegram notifies a username in plain text, unless it is part of a link."""


def card_of(said: object) -> Card:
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
    lines = tuple(tuple(x for span in line for x in _without_ping(span)) for line in card.lines)
    if not (
        card.title.strip() or any(not isinstance(x, str) or x.strip() for y in lines for x in y)
    ):
        raise Refused("a card needs a title or some text.")
    # A title cannot hold code, so an invisible space breaks the name.
    title = _USERNAME.sub(lambda x: f"@\u200b{x[0][1:]}" if x["name"] else x[0], card.title)
    return replace(card, title=title, lines=lines)


def _without_ping(span: object) -> Iterator[Span]:
    match span:
        case Mention(pings=False):  # Telegram notifies for every mention.
            yield from _without_ping(span.label)
        case Mention() | Verbatim() | Anchor():
            yield span
        case str():
            start = 0
            for found in _USERNAME.finditer(span):
                if found["name"]:
                    yield from filter(None, [span[start : found.start()]])
                    yield Verbatim(found["name"])
                    start = found.end()
            yield from filter(None, [span[start:]])
        case _:
            kind = type(span).__name__
            raise Refused(f"a line holds text, Verbatim, Mention or Anchor, not {kind}.")
