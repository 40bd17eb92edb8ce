"""`/help`, which lists the commands that the caller may use where they ask."""

import asyncio
from collections.abc import Callable, Iterator

from modbot.commands.context import CommandContext
from modbot.commands.declaration import ChatCommand, chat_command
from modbot.values.cards import Card
from modbot.values.commands import Invocation, Right

_CARD_SIZE = 1900
"""Characters, a little under Discord's limit, which is the lowest."""


def help_command(listed_for: Callable[[Invocation], list[ChatCommand]]) -> ChatCommand:
    @chat_command("help", anyone=True, in_private=True, only_reads=True)
    async def show(context: CommandContext) -> None:
        words = context.words.in_language(context.invocation.language)
        rights, commands = await _rights(context), listed_for(context.invocation)
        lines = [_line(x, words.language) for x in commands if _is_usable(x, rights, context)]
        if words.is_overridden("help.text"):  # The operator's own introduction.
            lines.insert(0, words.text("help.text"))
        for number, page in enumerate(_pages(lines)):
            title = "" if number else words.text("help.title")
            context.post(Card(title=title, lines=tuple((line,) for line in page)))

    return show


async def _rights(context: CommandContext) -> list[frozenset[Right]]:
    """The caller's, in each community that a command given here may be about."""
    if context.here is None or context.actor.member.kind != "user":
        return []
    communities = dict.fromkeys([context.here, *context.reviewed_here])
    moderated = filter(context.communities.is_moderated, communities)
    return await asyncio.gather(*map(context.actor.rights_in, moderated))


def _is_usable(
    command: ChatCommand, rights: list[frozenset[Right]], context: CommandContext
) -> bool:
    declaration = command.declaration
    if not declaration.for_moderators:
        is_moderated = bool(context.here and context.communities.is_moderated(context.here))
        return declaration.in_private or is_moderated or command.is_on is not None
    changes_settings = declaration.right == "configure" and not command.is_on
    if changes_settings and context.communities.config.file.chat_settings == "off":
        return False
    needed = {declaration.right, command.also_needs or declaration.right}
    return any(needed <= held for held in rights)


def _line(command: ChatCommand, language: str) -> str:
    descriptions = command.declaration.descriptions
    return f"/{command.declaration.name} — {descriptions.get(language) or descriptions['en']}"


def _pages(lines: list[str]) -> Iterator[list[str]]:
    page, size = list[str](), 0
    for line in lines:
        # A sign may be escaped, and an emoji counts twice.
        cost = 1 + sum(1 if x.isalnum() or x == " " else 2 for x in line)
        if size + cost > _CARD_SIZE:
            yield page
            page, size = [], 0
        page.append(line)
        size += cost
    yield page
