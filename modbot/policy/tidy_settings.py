"""The settings of tidying."""

from datetime import timedelta
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, field_validator

from modbot.plugins.settings import Duration, Settings

_ON = {"notices": "10m", "commands": True, "joins": True}
_OFF = {"notices": "off", "commands": False, "joins": False}
_SWITCH = dict.fromkeys(("on", "true", "yes"), _ON) | dict.fromkeys(("off", "false", "no"), _OFF)


class TidySettings(Settings):
    """What the bot removes from a room. `on` sets all three, with `10m`, and `off` none."""

    notices: Duration | None = None
    """How long the bot's public notices and replies stay, up to `1d`, or `off`.

    These stay: a prompt while anybody whom it asks is held, a warning while it is a muted member's
    only way to appeal, restored texts, the reminder that appeals wait, and everything in a review
    room. In shadow mode only this key applies.
    """
    commands: bool = False
    """Whether a typed command goes once it is answered.

    A caption stays, as does a member's message that was refused or only opens like a command.
    """
    joins: bool = False
    """Whether Telegram's notices of who joined and left go.

    They always go for somebody whom the bot bans or kicks with a purge, at the gate, for their
    name, or under `Ad`, `Spam`, `Raid`, `Porn` or `Custom`.
    """

    @field_validator(
        "notices", mode="before", json_schema_input_type=Duration | Literal["off", False] | None
    )
    @classmethod
    def _off_is_never(cls, value: Any) -> Any:
        return None if _SWITCH.get(str(value).lower()) is _OFF else value

    @field_validator("notices")
    @classmethod
    def _while_deletable(cls, stay: timedelta | None) -> timedelta | None:
        # Telegram lets no bot delete a message after 48 hours, and the bot may be down for a while.
        if stay and stay > timedelta(days=1):
            raise ValueError("a notice can be removed after 1d at the latest; try 10m")
        return stay


def _switched(value: Any) -> Any:
    if not isinstance(value, str | bool):
        return value
    if (keys := _SWITCH.get(str(value).lower())) is None:
        raise ValueError("expected on, off, or keys as in {notices: 10m, commands: true}")
    return keys


Tidy = Annotated[
    TidySettings,
    BeforeValidator(_switched, json_schema_input_type=TidySettings | Literal["on", "off"] | bool),
]
