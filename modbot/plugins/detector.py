"""The interface of a detector: something that judges behaviour, and never acts."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from modbot.plugins.base import Plugin, S
from modbot.plugins.context import Context, FunctionPlugin
from modbot.plugins.settings import Settings
from modbot.values.chat import Message
from modbot.values.events import Joined, Reacted
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

ONE_PATTERN_LASTS = timedelta(minutes=5)
"""How long a flood or the like counts as one. A member who goes on earns another strike."""


@dataclass(frozen=True, slots=True)
class Pattern:
    """A verdict on many events together, such as a flood. It earns each member one strike."""

    verdict: Verdict
    earlier: tuple[Message, ...] = ()
    """The messages, by anyone in the community, that came before it was recognised."""


class Detector(Plugin[S]):
    """The base of detectors, which see the events of every member who is not exempt.

    One instance serves every community. An edit, a link preview or a second delivery brings the
    same message again. Events can come late and out of order, so go by their own times.
    """

    kind = "detector"

    async def inspect(self, message: Message, facts: Facts) -> Verdict | Pattern | None:
        """Return something for the policy to weigh, or None."""
        return None

    async def observe(self, event: Joined | Reacted, facts: Facts) -> Verdict | Pattern | None:
        """The same for a join or a reaction."""
        return None

    def forget(self, platform: str, member: str) -> None:
        """Drop what is in memory about a member whom `modbot forget` has erased."""


Inspection = Callable[[Message, Context[Any]], Awaitable[Verdict | Pattern | None]]


def detector(*, settings: type[Settings] = Settings) -> Callable[[Inspection], type[Detector[Any]]]:
    """Make a detector of a function on messages."""

    def wrap(function: Inspection) -> type[Detector[Any]]:
        class FunctionDetector(FunctionPlugin, Detector[Any]):
            __module__ = function.__module__
            __doc__ = function.__doc__
            settings_model = settings

            async def inspect(self, message: Message, facts: Facts) -> Verdict | Pattern | None:
                return await function(message, self.context(message.community, facts))

        FunctionDetector.__name__ = function.__name__
        return FunctionDetector

    return wrap
