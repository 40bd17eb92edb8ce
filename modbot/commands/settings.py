"""`/settings`, `/lock` and `/unlock`: a community's settings, from chat."""

import re

from modbot.commands.context import CommandContext
from modbot.commands.declaration import button_command, chat_command, parameter
from modbot.moderation.cards.settings import (
    CHOICES,
    history_card,
    key_of,
    locks_line,
    setting_label,
    settings_card,
    value_in,
)
from modbot.moderation.denied import Denied
from modbot.moderation.settings.edits import set_locks, set_value
from modbot.values.cards import Card
from modbot.values.chat import CONTENT_KINDS

_KIND = parameter("kinds", "text")


@chat_command(
    "settings",
    parameter("setting", "word", *CHOICES, "history", "restore"),
    parameter("value", "text"),
    right="configure",
)
async def settings(context: CommandContext) -> None:
    community, controls = await context.configured_community(), context.operations.settings
    setting, value = context.text("setting"), context.text("value").lower()
    if context.is_bare:
        context.post(await _card(context, community))
    elif setting == "history":
        history = (await controls.view(context.actor, community)).history
        context.show(history_card(history, context.words))
    elif setting == "restore" and re.fullmatch("[0-9]{1,9}", value):
        await controls.restore(context.actor, community, int(value))
        context.words = context.communities.scope(community).words
        context.say("settings.restored", number=int(value))
    else:
        await _set(context, community, setting, value)


@button_command("set")
async def set_by_button(context: CommandContext) -> None:
    address, setting, value = [*context.invocation.text.split(), "", "", ""][:3]
    community = context.community_of_button(address)
    await _set(context, community, setting, value)
    context.redraw(await _card(context, community))


@chat_command("lock", _KIND, right="configure")
async def lock(context: CommandContext) -> None:
    await _set_locks(context, locked=True)


@chat_command("unlock", _KIND, right="configure")
async def unlock(context: CommandContext) -> None:
    await _set_locks(context, locked=False)


async def _card(context: CommandContext, community: str) -> Card:
    view = await context.operations.settings.view(context.actor, community)
    name = context.communities.name(community)
    return settings_card(community, name, view.scope, view.document)


async def _set(context: CommandContext, community: str, setting: str, value: str) -> None:
    if setting not in CHOICES:
        raise Denied("deny.usage", usage=context.words.text("usage.settings"))
    if value not in (*CHOICES[setting], "default"):
        raise Denied("settings.choices", setting=setting, values="|".join(CHOICES[setting]))
    edit = set_value(key_of(setting), None if value == "default" else value)
    await context.operations.settings.change(context.actor, community, edit)
    scope = context.communities.scope(community)
    context.words = scope.words
    now = value_in(scope, setting)
    context.say("settings.done", setting=setting_label(setting, now, scope.words))
    rooms = context.communities.configured_rooms(community)
    if count := sum(
        value_in(context.communities.scope(community, [x]), setting) != now for x in rooms
    ):
        context.add_line("settings.rooms_differ", n=count)


async def _set_locks(context: CommandContext, *, locked: bool) -> None:
    community, controls = await context.configured_community(), context.operations.settings
    typed = re.findall(r"[^\s,，、]+", context.text("kinds").lower())
    kinds = [_kind(word) for word in typed]
    if typed == ["all"] and not locked:
        kinds = list(CONTENT_KINDS)
    if not kinds or not set(kinds) <= set(CONTENT_KINDS):
        raise Denied(
            "locks.which", command=context.invocation.command, kinds=", ".join(CONTENT_KINDS)
        )
    changes = await controls.change(context.actor, community, set_locks(kinds, locked=locked))
    view = await controls.view(context.actor, community)
    context.post(Card(lines=(locks_line(view.document, context.words),)))
    if not (locked or changes):
        context.add_line("locks.was_not")
    if locked and view.scope.policy.shadow:
        context.add_line("settings.in_shadow")


def _kind(word: str) -> str:
    """Also takes `stickers`, `stories`, `inline-bot` and Telegram's own word, `photo`."""
    word = word.replace("-", "_").replace("photo", "image")
    forms = (word, word.removesuffix("s"), f"{word}s", re.sub("ies$", "y", word))
    return next((form for form in forms if form in CONTENT_KINDS), word)
