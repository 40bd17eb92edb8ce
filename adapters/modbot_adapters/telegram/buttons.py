"""A button's command as a callback or a deep link, written and read back."""

import re
from collections.abc import Sequence

from telegram import InlineKeyboardButton, InlineKeyboardMarkup

from modbot import Button
from modbot_adapters.telegram.rendering import cut

_COMMAND = re.compile(r"([a-z][a-z0-9_-]*)(?: ([a-z0-9_ -]*))?")
_LONGEST_LABEL = 64
_HALF_A_ROW = 20
"""About the letters that a phone shows on each of two buttons side by side."""


def keyboard(
    buttons: Sequence[Button], bot: str, *, deep_links: bool
) -> InlineKeyboardMarkup | None:
    keys = [_key(button, bot, deep_links=deep_links) for button in buttons]
    width = 2 if all(len(key.text) <= _HALF_A_ROW for key in keys) else 1
    rows = [keys[start : start + width] for start in range(0, len(keys), width)]
    return InlineKeyboardMarkup(rows) if rows else None


def from_callback(data: str) -> tuple[str, str] | None:
    """Return the command and its arguments, or None for what no button could hold."""
    match = _COMMAND.fullmatch(data)
    return (match[1], match[2] or "") if match else None


def from_deep_link(payload: str) -> tuple[str, str] | None:
    return from_callback(payload.replace("_", " "))


def _key(button: Button, bot: str, *, deep_links: bool) -> InlineKeyboardButton:
    label = cut(button.label, _LONGEST_LABEL)
    if button.private and deep_links:
        # The bot cannot write first, so the member has to open the chat.
        payload = button.command.replace(" ", "_")
        return InlineKeyboardButton(label, url=f"https://t.me/{bot}?start={payload}")
    return InlineKeyboardButton(label, callback_data=button.command)
