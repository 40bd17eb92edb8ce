"""The decorators that have a function called on an event, or on a timer."""

import inspect
from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, TypeVar, get_args

from modbot.plugins.context import Context
from modbot.plugins.feature import Feature, Handler, feature_of
from modbot.plugins.settings import Settings, as_duration
from modbot.values.chat import Message
from modbot.values.events import Joined, Left
from modbot.values.feature_events import (
    Admitted,
    Banned,
    CaseAppealed,
    CaseDecided,
    CaseOpened,
    Unbanned,
)

Heard = (
    Joined | Admitted | Left | Message | CaseOpened | CaseAppealed | CaseDecided | Banned | Unbanned
)
E = TypeVar("E", bound=Heard)


@dataclass(frozen=True, slots=True, kw_only=True)
class Listener(Handler):
    """A function that hears one type of event."""

    event: type


@dataclass(frozen=True, slots=True, kw_only=True)
class Repeating(Handler):
    """A function that is called at an interval, in each community."""

    interval: timedelta


def on(
    event: type[E], *, settings: type[Settings] = Settings
) -> Callable[[Callable[[E, Context[Any]], Awaitable[None]]], type[Feature]]:
    """Make a plugin of a function that hears each event of one type, such as `Joined`."""
    if event not in get_args(Heard):
        names = ", ".join(each.__name__ for each in get_args(Heard))
        raise TypeError(f"@on takes one of {names}, as in @on(Joined)")
    return lambda function: _checked(
        Listener(function=function, event=event), settings, "event", "context"
    )


def every(
    interval: str | timedelta, *, settings: type[Settings] = Settings
) -> Callable[[Callable[[Context[Any]], Awaitable[None]]], type[Feature]]:
    """Make a plugin of a function that is called in each community, at an interval like `1h`."""
    if not isinstance(interval, str | timedelta):
        raise TypeError('@every takes a length of time, as in @every("1h")')
    if (length := as_duration(interval)) < timedelta(seconds=1):
        raise ValueError("@every takes a second or more")
    return lambda function: _checked(
        Repeating(function=function, interval=length), settings, "context"
    )


def _checked(handler: Handler, settings: type[Settings], *parameters: str) -> type[Feature]:
    """A wrong signature is told on loading, as the first call may be days away."""
    made = feature_of(handler, settings)
    try:
        inspect.signature(handler.function).bind(*parameters)
    except TypeError:
        raise TypeError(f"write `async def {made.__name__}({', '.join(parameters)})`") from None
    return made
