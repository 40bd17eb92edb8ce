"""`/block`, `/allow` and `/lists`: a community's own words and domains.

No reply that the room can see repeats an entry.
"""

import re

from modbot.commands.context import CommandContext
from modbot.commands.declaration import button_command, chat_command, parameter
from modbot.config.stored_layer import BLOCKLIST
from modbot.moderation.cards.settings import entry_token, lists_card
from modbot.moderation.denied import Denied
from modbot.moderation.settings.edits import (
    Side,
    add_entries,
    entries_in,
    remove_entries,
    stored_form,
)
from modbot.values.cards import Card

_ENTRIES = parameter("entries", "text", required=True)


@chat_command("block", _ENTRIES, right="configure", hides_text=True)
async def block(context: CommandContext) -> None:
    community, entries = await _add(context, "blocked")
    scope = context.communities.scope(community)
    for key, value in (stored_form("blocked", entry) for entry in entries):
        sample = f"https://{value}" if key == "blocked_domains" else value
        if all(verdict.source != BLOCKLIST for verdict in scope.matcher.check(sample)):
            context.add_line("lists.still_allowed")
            break
    if scope.policy.shadow:
        context.add_line("settings.in_shadow")


@chat_command("allow", _ENTRIES, right="configure", hides_text=True)
async def allow(context: CommandContext) -> None:
    await _add(context, "allowed")


@chat_command(
    "lists",
    parameter("removal", "word", "remove"),
    parameter("entries", "text"),
    right="configure",
    hides_text=True,
)
async def lists(context: CommandContext) -> None:
    community, typed = await context.configured_community(), context.text("entries")
    if context.is_bare:
        context.show(await _card(context, community, 1))
        return
    if not (context.text("removal") == "remove" and (entries := entries_in(typed))):
        raise context.usage()
    sides: tuple[Side, ...] = ("blocked", "allowed")
    meant = {stored_form(side, entry)[1] for entry in entries for side in sides}
    edit = remove_entries(meant.__contains__)
    if not (changes := await context.operations.settings.change(context.actor, community, edit)):
        raise Denied("lists.not_listed")
    context.say("lists.removed", n=len(changes))


@button_command("unlist")
async def unlist(context: CommandContext) -> None:
    """Show a page of the lists, after removing the entry that the button names, if any."""
    found = re.fullmatch(r"(\S+) ([0-9]{1,4})(?: (\w+))?", context.invocation.text)
    if found is None:
        raise Denied("deny.usage", usage=context.words.text("usage.lists"))
    community = context.community_of_button(found[1])
    if token := found[3]:
        edit = remove_entries(lambda entry: entry_token(entry) == token)
        changes = await context.operations.settings.change(context.actor, community, edit)
        context.say("lists.removed", n=len(changes))
    elif context.invocation.redraw and context.here:  # The press is waiting for an answer.
        context.say("lists.page", page=int(found[2]))
    context.redraw(await _card(context, community, int(found[2])), is_confidential=True)


async def _add(context: CommandContext, side: Side) -> tuple[str, list[str]]:
    community = await context.configured_community()
    if not (entries := entries_in(context.text("entries"))):
        raise context.usage()
    await context.operations.settings.change(context.actor, community, add_entries(side, entries))
    domains = sum(stored_form(side, entry)[0].endswith("domains") for entry in entries)
    context.say(f"lists.{side}", words=len(entries) - domains, domains=domains)
    return community, entries


async def _card(context: CommandContext, community: str, page: int) -> Card:
    view = await context.operations.settings.view(context.actor, community)
    return lists_card(community, view.document, view.history, page, context.words)
