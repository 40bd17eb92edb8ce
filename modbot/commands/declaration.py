"""How a handler is declared as a chat command, and the parameters that commands share."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass, replace
from typing import Any

from modbot.commands.context import CommandContext
from modbot.config.locales.catalogue import LANGUAGES, sentences_in
from modbot.values.commands import Command, Invocation, Parameter, Right

Handler = Callable[[CommandContext], Awaitable[None]]


@dataclass(frozen=True, slots=True, kw_only=True)
class ChatCommand:
    """A handler, with what adapters register for it and how the dispatcher treats it."""

    declaration: Command
    handler: Handler
    is_listed: bool = True
    """Whether the platforms offer it. One that is not is only for buttons."""
    resumes_in_private: bool = False
    """Whether a button can run it again in a private chat, with the same case number."""
    works_unlisted: bool = False
    """Whether it works in a community that `only_communities` leaves out."""
    reads_images: bool = False
    """Whether it reads the images of the message replied to, which takes seconds."""
    only_reads: bool = False
    """Whether it changes nothing, so that a crash may lose it."""
    hides_caller: bool = False
    """Whether the room must not see who used it on a message."""
    replies_in_private: bool = False
    """Whether not even the review room may see its confidential replies."""
    hides_text: bool = False
    """Whether its text must not stay in the room, or be repeated there."""
    also_needs: Right | None = None
    """A right that it takes besides the declared one, for `/help` to go by."""
    is_on: Callable[[Invocation], bool] | None = None
    """For a plugin's command: whether it is switched on where this was given."""


def chat_command(
    name: str,
    *parameters: Parameter,
    anyone: bool = False,
    in_private: bool = False,
    menu: bool = False,
    right: Right = "moderate",
    also_needs: Right | None = None,
    **traits: bool,
) -> Callable[[Handler], ChatCommand]:
    """Declare a built-in command, described in the catalogues. `traits` are `ChatCommand`'s."""
    declaration = Command(
        name=name,
        descriptions=_translated(f"command.{name}"),
        parameters=parameters,
        for_moderators=not anyone,
        right=right,
        in_private=in_private,
        menu=_translated(f"menu.{name}") if menu else {},
    )
    return lambda handler: ChatCommand(
        declaration=declaration, handler=handler, also_needs=also_needs, is_on=None, **traits
    )


def button_command(name: str) -> Callable[[Handler], ChatCommand]:
    """Declare a command that only buttons send. Its handler reads the invocation's text."""
    declaration = Command(name=name, descriptions={})
    return lambda handler: ChatCommand(declaration=declaration, handler=handler, is_listed=False)


def parameter(name: str, kind: Any, *choices: str, **traits: bool) -> Parameter:
    """Declare an argument, described in the catalogues. `traits` are `Parameter`'s."""
    descriptions = _translated(f"parameter.{name}")
    return Parameter(name=name, kind=kind, descriptions=descriptions, choices=choices, **traits)


def required(optional: Parameter) -> Parameter:
    return replace(optional, required=True)


def _translated(key: str) -> dict[str, str]:
    return {language: sentences_in(language)[key] for language in LANGUAGES}


CASE = parameter("case", "case")
MEMBER = parameter("member", "member")
MESSAGE = parameter("message", "message")
LENGTH = parameter("length", "length")
REASON = parameter("reason", "text")
NOTE = parameter("note", "text")
