"""The interface of a detector: something that judges behaviour, and never acts."""

from abc import ABC, abstractmethod
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Generic

from modbot.plugins.base import Plugin, S
from modbot.plugins.settings import Settings
from modbot.values.chat import Message
from modbot.values.verdicts import Verdict


@dataclass(frozen=True, slots=True, kw_only=True)
class Context(Generic[S]):
    """What a plugin function gets beside its subject."""

    settings: S
    now: datetime


class Detector(Plugin[S], ABC):
    """Sees every message that is judged."""

    @abstractmethod
    async def inspect(self, message: Message) -> Verdict | None:
        """Return a verdict for the policy to weigh, or None."""


Inspection = Callable[[Message, Context[Any]], Awaitable[Verdict | None]]


def detector(*, settings: type[Settings] = Settings) -> Callable[[Inspection], type[Detector[Any]]]:
    """Make a detector of a function."""

    def wrap(function: Inspection) -> type[Detector[Any]]:
        class FunctionDetector(Detector[Any]):
            __doc__ = function.__doc__
            settings_model = settings

            async def inspect(self, message: Message) -> Verdict | None:
                context = Context(settings=self.settings, now=self.clock.now())
                return await function(message, context)

        return FunctionDetector

    return wrap
