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
    """`strict` sets `kick`.

    With `escalate` the member stays held, and can still pass with the tries left. With `kick`, one
    who comes back gets new time but no new tries, and with none left is kicked at once until
    trusted. A returning or challenged member, a commenter, or one whose prompt could not be posted
    is always escalated. The deadline survives a restart, and the last wrong answer brings it
    forward.
    """
    room: str | None = None
    """Where to ask, in place of the platform's own choice.

    On Discord that is the system channel if the bot can post there and `@everyone` can view it,
    else the first such text channel, else a direct message. If the room refuses the prompt, or
    fails for two hours, the member is asked in private. If that fails too, they are let in
    unverified. Either way the moderators are told.
    """
    lockdown: Duration = timedelta(minutes=15)
    """How long a surge closes the gate.

    Those who joined in the two minutes before are held too. All share one prompt, repeated every
    two minutes while more arrive. With `gate: off`, moderators get the card and nobody is held.
    """
