"""The registration of the bot's commands as global slash commands and message menu entries."""

from collections.abc import Iterator, Mapping
from typing import Any

import discord
from discord import AppCommandOptionType, AppCommandType

from modbot import Clock, Command, Host, Parameter, Refused, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import ask
from modbot_adapters.discord.rendering import clip
from modbot_adapters.discord.rights import FOR_RIGHT
from modbot_adapters.discord.senders import SERVER_INSTALL, USER_INSTALL

_NAME_LIMIT, _DESCRIPTION_LIMIT = 32, 100
_LOCALES = {"zh-CN": "zh", "zh-TW": "zh", "ru": "ru"}
_IN_SERVERS, _IN_THE_BOTS_CHAT, _IN_OTHER_CHATS = range(3)
_OPTION_TYPES = {
    "member": AppCommandOptionType.user,
    "case": AppCommandOptionType.integer,
    "integer": AppCommandOptionType.integer,
    "number": AppCommandOptionType.number,
}
_CASE_NUMBERS = {"min_value": 1, "max_value": 999_999_999}
_RETRY_SECONDS = 60
_MOST_COMMANDS = 100

_NO_USER_INSTALL = (
    "Members who are banned on Discord cannot use /appeal: turn on User Install on the "
    "Installation page of the Developer Portal, and restart."
)


async def register(client: discord.Client, host: Host, clock: Clock) -> None:
    """Replace whatever the application had registered, trying for as long as that may help."""
    assert client.application is not None
    user_install = client.application.user_integration_config is not None
    if not user_install and any(command.in_private for command in host.commands):
        host.alert(_NO_USER_INSTALL)
    offered, left_out = host.commands[:_MOST_COMMANDS], host.commands[_MOST_COMMANDS:]
    if left_out:
        names = ", ".join(f"/{command.name}" for command in left_out)
        host.alert(f"Discord allows {_MOST_COMMANDS} commands, so these are left out: {names}")
    entries = [x for command in offered for x in _entries(command, user_install)]
    while True:
        try:
            await ask(client, internals.set_commands(client, client.application.id, entries))
        except (Refused, Unavailable) as error:
            host.alert(f"The Discord commands could not be registered; moderation goes on. {error}")
            if isinstance(error, Unavailable):
                await clock.sleep(error.retry_after or _RETRY_SECONDS)
                continue
        return


def menu_name(command: Command) -> str | None:
    """Return the name by which Discord reports a choice from the menu, in any language."""
    return clip(command.menu["en"], _NAME_LIMIT) if command.menu else None


def _entries(command: Command, user_install: bool) -> Iterator[dict[str, Any]]:
    reach = _reach(command, user_install)
    yield {
        "type": AppCommandType.chat_input.value,
        "name": command.name,
        **_localised("description", command.descriptions, _DESCRIPTION_LIMIT),
        "options": [_option(parameter) for parameter in _offered(command)],
        **reach,
    }
    if command.menu:
        name = _localised("name", command.menu, _NAME_LIMIT)
        yield {"type": AppCommandType.message.value, **name, **reach}


def _reach(command: Command, user_install: bool) -> dict[str, Any]:
    """Say where a command is offered, and to whom."""
    installs, contexts = [SERVER_INSTALL], [_IN_SERVERS]
    if command.in_private:
        contexts.append(_IN_THE_BOTS_CHAT)
        if user_install:
            installs.append(USER_INSTALL)
            contexts.append(_IN_OTHER_CHATS)
    needed = discord.Permissions(**{FOR_RIGHT[command.right]: True})
    needs = needed.value if command.for_moderators else None
    return {
        "integration_types": [int(install) for install in installs],
        "contexts": contexts,
        "default_member_permissions": needs,
    }


def _offered(command: Command) -> list[Parameter]:
    """Discord refuses a command whose required options do not come first."""
    useful = (x for x in command.parameters if not x.for_single_chats)
    return sorted(useful, key=lambda parameter: not parameter.required)


def _option(parameter: Parameter) -> dict[str, Any]:
    kind = _OPTION_TYPES.get(parameter.kind, AppCommandOptionType.string)
    choices = [{"name": choice, "value": choice} for choice in parameter.choices]
    return {
        "type": kind.value,
        "name": parameter.name,
        **_localised("description", parameter.descriptions, _DESCRIPTION_LIMIT),
        "required": parameter.required,
        **(_CASE_NUMBERS if parameter.kind == "case" else {}),
        **({"choices": choices} if choices else {}),
    }


def _localised(key: str, texts: Mapping[str, str], limit: int) -> dict[str, Any]:
    others = {locale: clip(texts[x], limit) for locale, x in _LOCALES.items() if texts.get(x)}
    return {key: clip(texts["en"], limit), f"{key}_localizations": others}
