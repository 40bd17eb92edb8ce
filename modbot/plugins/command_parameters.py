"""The options of a plugin's command, as read from its function's signature."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import timedelta
from types import NoneType, SimpleNamespace, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from modbot.values.chat import Member

OptionKind = Literal["member", "length", "integer", "number", "word", "text"]

NAME = re.compile(r"[a-z][a-z0-9_]{0,31}")
"""What both Discord and Telegram accept as the name of a command or an option."""
NAME_RULE = "1 to 32 of a-z, 0-9 and _, beginning with a letter"

_KINDS: dict[object, OptionKind] = {
    Member: "member",
    timedelta: "length",
    int: "integer",
    float: "number",
    str: "word",
}
_MOST = 25
"""Discord's limit on a command's options, and on an option's choices."""
_CHOICE = re.compile(r"\S{1,50}")
_MOST_IN_CHOICES = 1500
"""Characters. Discord limits a command's whole text, in which each choice counts twice."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Option:
    """One parameter of a command's function, after `call` and `context`."""

    name: str
    kind: OptionKind
    choices: tuple[str, ...]
    required: bool
    default: object


def options_of(function: Callable[..., object]) -> tuple[Option, ...]:
    """Raises `TypeError`, with the cause, for a signature that cannot work."""
    if not inspect.iscoroutinefunction(function):
        raise TypeError("write `async def`")
    parameters = list(inspect.signature(function).parameters.values())
    positional = [x for x in parameters[:2] if x.kind <= x.POSITIONAL_OR_KEYWORD]
    if len(positional) < 2:
        raise TypeError("its first two parameters must be `call, context`")
    names = inspect.unwrap(function).__globals__
    options = [_option(parameter, names) for parameter in parameters[2:]]
    if len(options) > _MOST:
        raise TypeError(f"it has {len(options)} options, and Discord allows {_MOST}")
    if sum(len(choice) for x in options for choice in x.choices) > _MOST_IN_CHOICES:
        raise TypeError(f"its choices are longer than {_MOST_IN_CHOICES} characters in all")
    if options and options[-1].kind == "word" and not options[-1].choices:
        options[-1] = replace(options[-1], kind="text")
    return tuple(options)


def _option(parameter: inspect.Parameter, names: dict[str, Any]) -> Option:
    name = parameter.name
    if parameter.kind not in (parameter.POSITIONAL_OR_KEYWORD, parameter.KEYWORD_ONLY):
        raise TypeError(f"`{name}` must be an ordinary parameter; a last `str` takes the rest")
    if not NAME.fullmatch(name):
        raise TypeError(f"the name of the parameter `{name}` must be {NAME_RULE}")
    hint, may_be_none = _without_none(_evaluated(parameter, names))
    choices = get_args(hint) if get_origin(hint) is Literal else ()
    if not all(isinstance(choice, str) and _CHOICE.fullmatch(choice) for choice in choices):
        raise TypeError(f"each choice of `{name}` must be one word of at most 50 characters")
    if len(choices) > _MOST:
        raise TypeError(f"`{name}` has {len(choices)} choices, and Discord allows {_MOST}")
    kind = "word" if choices else next((x for key, x in _KINDS.items() if key is hint), None)
    if kind is None:
        raise TypeError(
            f"give `{name}` one of the types Member, timedelta, int, float, str and Literal[...]"
        )
    has_default = parameter.default is not parameter.empty
    return Option(
        name=name,
        kind=kind,
        choices=choices,
        required=not (has_default or may_be_none),
        default=parameter.default if has_default else None,
    )


def _evaluated(parameter: inspect.Parameter, names: dict[str, Any]) -> object:
    """Read one annotation, as those of `call` and `context` may be for a type checker alone."""
    holder = SimpleNamespace(__annotations__={"hint": parameter.annotation})
    try:
        return get_type_hints(holder, names)["hint"]
    except NameError as error:
        raise TypeError(f"the type of `{parameter.name}` cannot be read: {error}") from None


def _without_none(hint: object) -> tuple[object, bool]:
    if get_origin(hint) not in (Union, UnionType):
        return hint, False
    others = [each for each in get_args(hint) if each is not NoneType]
    return (others[0], True) if len(others) == 1 else (hint, False)
