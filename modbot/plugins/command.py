"""The `@command` decorator, and the call that its function is given."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any, get_args

from modbot.plugins.command_parameters import NAME, NAME_RULE, Option, options_of
from modbot.plugins.feature import Feature, Handler, feature_of
from modbot.plugins.settings import Settings
from modbot.plugins.settings_docs import summary
from modbot.values.cards import Card
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.commands import Right

RESERVED = frozenset({"start", "claim", "card", "set", "unlist"})
"""The commands that the bot's own buttons send, and nobody types."""

_LONGEST_DESCRIPTION = 100
"""Discord's limit, which is below Telegram's."""
_TRANSLATED_TO = ("ru", "zh")


@dataclass(frozen=True, slots=True, kw_only=True)
class Call:
    """One use of a plugin's command, typed or by a button."""

    id: str
    """The same if the platform delivers it again."""
    caller: Member
    community: Community
    """The one that it is about. In a moderators' group, that is the group they review."""
    room: Room
    """Where it was given."""
    target: Message | None = None
    """The message that it replies to, on a platform where commands can."""


@dataclass(frozen=True, slots=True, kw_only=True)
class CommandHandler(Handler):
    """A function that is called as a chat command."""

    name: str
    descriptions: Mapping[str, str]
    right: Right | None
    options: tuple[Option, ...]


def command(
    *,
    right: Right | None = None,
    settings: type[Settings] = Settings,
    translations: Mapping[str, str] | None = None,
) -> Callable[[Callable[..., Awaitable[str | Card | None]]], type[Feature]]:
    """Make a chat command of `async def name(call, context, ...)`, which returns its reply.

    The docstring describes it, and `translations` does so in `ru` and `zh`. Further typed
    parameters are its options. With `right`, only those who hold that right can use it.
    """

    def wrap(function: Callable[..., Awaitable[Any]]) -> type[Feature]:
        name = function.__name__
        try:
            _check_name_and_right(name, right)
            handler = CommandHandler(
                function=function,
                name=name,
                descriptions=_descriptions(summary(function), translations or {}),
                right=right,
                options=options_of(function),
            )
        except (TypeError, ValueError) as error:
            raise TypeError(f"the command '{name}' cannot work: {error}") from None
        return feature_of(handler, settings)

    return wrap


def _check_name_and_right(name: str, right: Right | None) -> None:
    if not NAME.fullmatch(name):
        raise ValueError(f"its name must be {NAME_RULE}")
    if name in RESERVED:
        raise ValueError("the bot's own buttons use that name, so choose another")
    if right not in (None, *get_args(Right)):
        raise ValueError(f"`right` must be one of {', '.join(get_args(Right))}")


def _descriptions(english: str, translations: Mapping[str, str]) -> dict[str, str]:
    if not english:
        raise ValueError("give it a docstring, which the menus and /help show")
    if translations.keys() - set(_TRANSLATED_TO):
        raise ValueError(f"`translations` may have only {' and '.join(_TRANSLATED_TO)}")
    descriptions = {"en": english} | {k: " ".join(v.split()) for k, v in translations.items()}
    for language, text in descriptions.items():
        if not 1 <= (size := len(text.encode("utf-16-le")) // 2) <= _LONGEST_DESCRIPTION:
            source = "docstring's first paragraph" if language == "en" else f"{language} text"
            limit = f"Discord allows 1 to {_LONGEST_DESCRIPTION}"
            raise ValueError(f"its {source} has {size} characters, and {limit}")
    return descriptions
