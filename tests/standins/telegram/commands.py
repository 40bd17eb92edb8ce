"""Typing commands, pressing buttons and reading cards, as a Telegram app does."""

import re
from dataclasses import dataclass
from datetime import datetime

_DETECTED = {"bot_command": r"^/\w+(@\w+)?", "mention": r"(?<![\w/])@\w+"}


def typed(*words):
    """Return a message's text and entities. A `User` among the words is mentioned by name."""
    text, entities = "", []
    for word in words:
        text += " " if text else ""
        if not isinstance(word, str | int):
            entities.append(_entity("text_mention", text, word.name) | {"user": word.json})
            word = word.name
        text += str(word)
    for kind, pattern in _DETECTED.items():
        entities += [_entity(kind, text[: x.start()], x[0]) for x in re.finditer(pattern, text)]
    entities.sort(key=lambda entity: entity["offset"])
    return {"text": text} | ({"entities": entities} if entities else {})


def buttons(card):
    """Return a posted card's current buttons, by label."""
    rows = card.get("reply_markup", {}).get("inline_keyboard", [])
    return {button["text"]: button for row in rows for button in row}


def units(text):
    return len(text.encode("utf-16-le")) // 2


@dataclass
class Press:
    """One press of a callback button. `answer` is None until the bot answers it."""

    at: datetime
    answer: str | None = None
    is_alert: bool = False


def _entity(kind, before, covered):
    return {"type": kind, "offset": units(before), "length": units(covered)}
