"""What the bot says, in a form that each adapter renders safely."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Verbatim:
    """Text that a member wrote. It is shown as code, so that no markup, link or ping works."""

    text: str
    block: bool = False
    """Set apart with its line breaks. A block is what gets cut when a card is too long."""


@dataclass(frozen=True, slots=True)
class Mention:
    """A member whom a notice addresses."""

    member: str
    label: str
    """Safe to show in public, where the platform needs a text for the mention."""
    pings: bool = False
    """Whether they must be notified, on a platform that lets the bot choose."""
    hides_name: bool = False
    """If so, a platform whose mentions show the member's name shows the label instead."""


@dataclass(frozen=True, slots=True)
class Anchor:
    """A link that the bot vouches for."""

    label: str
    url: str


Span = str | Verbatim | Mention | Anchor
"""One part of a line. A `str` is the bot's own plain text, and never holds markup."""

Line = tuple[Span, ...]


@dataclass(frozen=True, slots=True)
class Field:
    """A question that a button asks before its command runs."""

    name: str
    label: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Button:
    """A button that runs a command.

    Pressing it is the same as typing the command, so it holds no state and grants nothing.
    """

    label: str
    command: str
    """A name and its arguments, such as `queue confirm 12`: 60 of a-z, 0-9, `-`, `_` and spaces."""
    form: Field | None = None
    """Asked first where the platform has forms. Elsewhere the bot asks in a message."""
    private: bool = False
    """Whether what follows is for the presser alone. It may lead them to a private chat."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Card:
    """One message from the bot."""

    title: str = ""
    lines: tuple[Line, ...] = ()
    buttons: tuple[Button, ...] = ()
    """At most ten, with different commands."""
    key: str = ""
    """The same for each try at sending this card, for platforms that drop repeats."""
    for_moderators: bool = False
    """Whether it goes to a room of moderators, where the bot needs no right but to post."""


def plain_text(line: Line) -> str:
    """What a reader sees of the line, without any markup."""
    return "".join(
        span if isinstance(span, str) else span.text if isinstance(span, Verbatim) else span.label
        for span in line
    )
