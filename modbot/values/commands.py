"""Chat commands: how one is declared, and one use of it."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from modbot.values.cards import Card
from modbot.values.chat import Community, Member, Message, Room

Right = Literal["moderate", "mute", "kick", "ban", "configure"]
"""`moderate` is the right to delete messages, and `configure` that to change settings."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Parameter:
    """One argument of a command."""

    name: str
    kind: Literal["member", "message", "case", "length", "integer", "number", "word", "text"]
    """`text` comes last and takes the rest of the line. A `message` is given as `target`."""
    descriptions: Mapping[str, str]
    """By language: `en`, `zh`, `ru`."""
    choices: tuple[str, ...] = ()
    required: bool = False
    """Whether a platform with named options asks for it. A typed line or a reply may omit it."""
    for_single_chats: bool = False
    """Whether it has a use only where a community is one chat, without `private_rooms`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Command:
    """A chat command, as an adapter registers it with its platform."""

    name: str
    descriptions: Mapping[str, str]
    parameters: tuple[Parameter, ...] = ()
    for_moderators: bool = False
    """Only decides to whom it is offered. The bot checks rights on every use."""
    right: Right = "moderate"
    """With `for_moderators`, whose it is, on a platform that can offer it by right."""
    in_private: bool = False
    """Whether it works in a private chat too, also for a member who is banned."""
    menu: Mapping[str, str] = field(default_factory=dict)
    """Its label in a message's context menu, by language, if it belongs there."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Replied:
    """A message that a command replies to, and that is about somebody other than its sender."""

    members: tuple[Member, ...] = ()
    """Who first wrote a forward, who joined or left, or whom the bot's notice addresses."""
    card: str = ""
    """Its id, if the bot posted it in this room."""
    own_words: str = ""
    """The text of one of the bot's cards, with `…` for each span that is no plain `str`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Invocation:
    """A typed command, a pressed button or a submitted form. All but `caller` may be forged."""

    id: str
    """The same if the platform delivers it again, and otherwise unique on the platform."""
    platform: str
    command: str
    """Its name; empty for a private message that is no command."""
    text: str = ""
    """The arguments as one line, with each mention of a member replaced by their id."""
    options: Mapping[str, str] = field(default_factory=dict)
    """Arguments that the platform gives by name. A form's answer goes by its field's name."""
    names: Mapping[str, str] = field(default_factory=dict)
    """The names of the members that the arguments mention, by id."""
    caller: Member
    community: Community | None = None
    """None in a private chat, and wherever the bot is not installed."""
    room: Room | None = None
    target: Message | None = None
    """The message replied to, or chosen from a menu. It is always in `community`."""
    replied: Replied | None = None
    bot: str = ""
    """The bot's own id, since no command may be aimed at it."""
    language: str = ""
    """The caller's own, such as `ru` or `zh-CN`."""
    discreet: bool
    """Whether only the caller sees what `respond` sends."""
    message: str = ""
    """The id of the message in `room` that it was typed in, if that holds nothing but its text."""
    respond: Callable[[Card], Awaitable[str | None]]
    """Answers the caller, any number of times. Raises `Refused` or `Unavailable`.

    Returns the id of an answer that stays in the room for all to see, so that it can be tidied.
    """
    erase: Callable[[], Awaitable[object]] | None = None
    """Deletes the command, where others can see it."""
    redraw: Callable[[Card], Awaitable[object]] | None = None
    """Replaces the card whose button was pressed, where `respond` could not show a new one."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Powers:
    """A member's rights and rank in a community. A non-member has the defaults."""

    rights: frozenset[Right] = frozenset()
    rank: int = 0
    """One may act only against a lower rank."""
    roles: frozenset[str] = field(default=frozenset(), compare=False)
    """As in `Member.roles`, so that a member known only by their id can be found exempt."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Audit:
    """The result of checking whether a room is fit to be a community's review room."""

    exposed: bool
    """Whether anyone but moderators and the room's own administrators can read it."""
    missing: tuple[str, ...] = ()
    """The rights that the bot lacks in the community or the room, by the platform's names."""
    has_only_staff: bool = field(default=False, compare=False)
    """Whether nobody but moderators is in it, even if it is `exposed` as the community itself."""
    missing_for_log: tuple[str, ...] = field(default=(), compare=False)
    """The rights without which the bot does not see what moderators do by hand."""
