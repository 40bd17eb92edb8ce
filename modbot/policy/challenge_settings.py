"""The gate's settings."""

from datetime import timedelta
from typing import Annotated, Literal

from pydantic import Field

from modbot.plugins.settings import Duration, Settings, any_case

GateMode = Annotated[Literal["off", "risky", "always"], any_case("off", "risky", "always")]


class ChallengeSettings(Settings):
    """What a held member has to do, and what happens if they do not."""

    within: Duration = timedelta(minutes=10)
    """The time to solve it."""
    tries: int = Field(3, ge=1, le=10)
    """Wrong answers allowed."""
    at_deadline: Annotated[Literal["escalate", "kick"], any_case("escalate", "kick")] = "escalate"
    """`strict` sets `kick`."""
    room: str | None = None
    """Where to ask, in place of the platform's own choice."""
    lockdown: Duration = timedelta(minutes=15)
    """How long a surge closes the gate."""
