"""The kind of plugin that is made of functions: commands, listeners and timers."""

import inspect
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, TypeVar

from modbot.plugins.context import FunctionPlugin
from modbot.plugins.settings import Settings


@dataclass(frozen=True, slots=True, kw_only=True)
class Handler:
    """One function of a feature. Each subclass says when it is called."""

    function: Callable[..., Awaitable[Any]]


H = TypeVar("H", bound=Handler)
Privacy = Callable[[Any, str], str]


class Feature(FunctionPlugin):
    """Functions that share one name in the config, one settings model and one storage."""

    kind = "feature"
    handlers: ClassVar[tuple[Handler, ...]] = ()
    parts: ClassVar[tuple[type["Feature"], ...]] = ()
    """Those that `feature` made it of, which are then no plugins by themselves."""
    privacy: ClassVar[Privacy | None] = None

    @classmethod
    def handlers_of(cls, sort: type[H]) -> list[H]:
        return [handler for handler in cls.handlers if isinstance(handler, sort)]

    @classmethod
    def function_named(cls, name: str) -> Callable[..., Awaitable[Any]] | None:
        found = (handler.function.__globals__.get(name) for handler in cls.handlers)
        return next(filter(inspect.iscoroutinefunction, found), None)


def feature_of(handler: Handler, settings: type[Settings]) -> type[Feature]:
    """Make the feature that a decorator returns: one function, under that function's name."""
    function = handler.function
    if not inspect.iscoroutinefunction(function):
        raise TypeError(f"{function.__name__} must be an `async def` with only one decorator")
    return _subclass(function.__name__, function.__module__, function.__doc__, settings, [handler])


def feature(
    name: str,
    parts: Sequence[type[Feature]],
    *,
    settings: type[Settings] = Settings,
    doc: str = "",
    privacy: Privacy | None = None,
) -> type[Feature]:
    """Make one plugin of several commands, listeners and timers.

    They share `settings` and their storage. `doc` is what `modbot plugins` says of it.
    `privacy(settings, language)` tells `/privacy` what it keeps or sends out.
    """
    if not (name.isidentifier() and name.islower()):
        raise ValueError(f"'{name}' is no name for a feature; expected one like word_count")
    if not parts or not all(isinstance(x, type) and issubclass(x, Feature) for x in parts):
        raise TypeError(f"the parts of '{name}' must be functions under @command, @on or @every")
    for part in parts:
        if not issubclass(settings, part.settings_model):
            raise TypeError(f"{part.__name__} has settings of its own; give them to '{name}'")
    handlers = [handler for part in parts for handler in part.handlers]
    module = inspect.stack(0)[1].frame.f_globals["__name__"]
    whole = _subclass(name, module, doc or parts[0].__doc__, settings, handlers)
    whole.parts, whole.privacy = tuple(parts), privacy
    return whole


def _subclass(
    name: str, module: str, doc: str | None, settings: type[Settings], handlers: Sequence[Handler]
) -> type[Feature]:
    body = {"__module__": module, "__doc__": doc, "settings_model": settings}
    return type(name, (Feature,), body | {"handlers": tuple(handlers)})
