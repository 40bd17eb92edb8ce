"""The parsing of a typed command, and of the members that its arguments mention."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from modbot import Command, Member
from modbot_adapters.telegram.api_client import Json
from modbot_adapters.telegram.buttons import from_deep_link
from modbot_adapters.telegram.content import covered, encodable, utf16_slice
from modbot_adapters.telegram.replies import linked_member
from modbot_adapters.telegram.usernames import Usernames

_COMMAND = re.compile(r"/(\w+)(?:@(\w+))?(?:\s+|$)", re.ASCII)
_PROFILE = re.compile(r"(?:https?://)?t\.me/(\w+)")
_NOT_TYPED = {"forward_origin", "via_bot", "guest_bot_caller_user", "guest_bot_caller_chat"}
"""With any of these, somebody other than the sender chose the words."""
_QUOTING = {"code", "pre", "blockquote", "expandable_blockquote"}


@dataclass(frozen=True, slots=True)
class ParsedCommand:
    """The parts of an `Invocation` that come from a message's text."""

    command: str
    text: str
    names: dict[str, str] = field(default_factory=dict)


def read_command(
    message: Json, commands: Sequence[Command], bot: str, usernames: Usernames
) -> ParsedCommand | None:
    """In a group only the bot's own commands count. In private, all text is meant for the bot."""
    if not _NOT_TYPED.isdisjoint(message):
        return None
    private = message["chat"]["type"] == "private"
    text = message.get("text") or message.get("caption", "")
    entities = message.get("entities") or message.get("caption_entities", [])
    match = _COMMAND.match(text)
    if not match or any(x["offset"] == 0 and x["type"] in _QUOTING for x in entities):
        return ParsedCommand("", encodable(text.strip())) if private and text else None

    name, addressee = match[1].lower(), match[2] or bot
    command = next((command for command in commands if command.name == name), None)
    if addressee.lower() != bot.lower() or not (command or private):
        return None
    arguments, names = text[match.end() :], dict[str, str]()
    if private and name == "start":
        return _linked(arguments, commands) or ParsedCommand(name, "")
    if command and any(parameter.kind == "member" for parameter in command.parameters):
        arguments, names = _with_ids(text, match.end(), entities, usernames)
    return ParsedCommand(name, encodable(arguments.strip()), names)


def _linked(payload: str, commands: Sequence[Command]) -> ParsedCommand | None:
    """Of the moderators' commands, a link may only open a case.

    Anyone can make such a link and disguise it, and the app does not show the payload that it
    sends: a member could have a moderator accept their appeal unawares.
    """
    if (line := from_deep_link(payload)) is None:
        return None
    # One that is not listed is for the buttons of moderators' cards.
    if (command := next((each for each in commands if each.name == line[0]), None)) is None:
        return None
    opens_a_case = [parameter.kind for parameter in command.parameters] == ["case"]
    return ParsedCommand(*line) if opens_a_case or not command.for_moderators else None


def _with_ids(
    text: str, start: int, entities: list[Json], usernames: Usernames
) -> tuple[str, dict[str, str]]:
    """Return the arguments with each mention replaced by an id, and the names by id."""
    # Entities count in UTF-16 units. So does `start`, since a command's name is ASCII.
    parts, names = [], {}
    for entity in sorted(entities, key=lambda entity: entity["offset"]):
        if entity["offset"] >= start and (member := _mentioned(text, entity, usernames)):
            parts += [utf16_slice(text, start, entity["offset"]), member.id]
            names[member.id] = member.name
            start = entity["offset"] + entity["length"]
    parts.append(utf16_slice(text, start, None))
    # Joined by spaces, since a digit next to an id would make it somebody else's.
    return " ".join(filter(None, map(str.strip, parts))), names


def _mentioned(text: str, entity: Json, usernames: Usernames) -> Member | None:
    shown = covered(text, entity)
    if entity["type"] == "url" and (profile := _PROFILE.fullmatch(shown)):
        return usernames.owner(profile[1])
    return usernames.owner(shown) if entity["type"] == "mention" else linked_member(text, entity)
