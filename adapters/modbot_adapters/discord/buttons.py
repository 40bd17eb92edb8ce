"""Buttons and their forms, as sent to Discord and as read back.

A button's `custom_id` holds all that a press needs: `command`, or `command|field|question`.
"""

from collections.abc import Sequence
from typing import Any

from discord import ButtonStyle, ComponentType, TextStyle

from modbot import Button
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.rendering import clip

_PER_ROW = 5
_ID_LIMIT, _BUTTON_LIMIT, _FORM_LIMIT = 100, 80, 45


def rows(buttons: Sequence[Button]) -> list[dict[str, Any]]:
    drawn = [_button(button) for button in buttons]
    return [
        {"type": ComponentType.action_row.value, "components": drawn[start : start + _PER_ROW]}
        for start in range(0, len(drawn), _PER_ROW)
    ]


def form_for(press: Payload) -> dict[str, Any] | None:
    """Return the form that a pressed button opens, if it has one."""
    custom_id = press["data"]["custom_id"]
    parts = [part.strip() for part in custom_id.split("|", 2)]
    if len(parts) < 3 or not all(parts):
        return None
    command, field, question = parts
    answer = {
        "type": ComponentType.text_input.value,
        "custom_id": field,
        "style": TextStyle.paragraph.value,
        "required": False,
    }
    label = {"type": ComponentType.label.value, "label": clip(question, _FORM_LIMIT)}
    return {
        "custom_id": command,
        "title": clip(_label_of(custom_id, press.get("message") or {}) or question, _FORM_LIMIT),
        "components": [{**label, "component": answer}],
    }


def command_in(data: Payload) -> tuple[str, str]:
    """Return the name and the arguments of a press or a submitted form."""
    name, _, text = data["custom_id"].partition("|")[0].strip().partition(" ")
    # An empty name means a plain private message, which may get no answer. A press needs one.
    return name or "?", text


def answers_in(data: Payload) -> dict[str, str]:
    """Return a form's answers by field. A field left blank is there too, and empty."""
    fields = (label.get("component") or {} for label in data.get("components") or ())
    return {x["custom_id"]: x.get("value") or "" for x in fields if "custom_id" in x}


def _button(button: Button) -> dict[str, Any]:
    form = (button.form.name, button.form.label) if button.form else ()
    return {
        "type": ComponentType.button.value,
        "style": ButtonStyle.secondary.value,
        "label": clip(button.label, _BUTTON_LIMIT),
        "custom_id": clip("|".join((button.command, *form)), _ID_LIMIT),
    }


def _label_of(custom_id: str, message: Payload) -> str | None:
    shown = (x for row in message.get("components") or () for x in row.get("components") or ())
    return next((x.get("label") for x in shown if x.get("custom_id") == custom_id), None)
