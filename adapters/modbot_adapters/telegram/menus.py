"""The registration of the commands that Telegram's apps offer after a slash."""

from collections.abc import Sequence

import telegram
from telegram.constants import BotCommandLimit

from modbot import Clock, Command, Host, Refused, Unavailable
from modbot_adapters.telegram.api_client import ApiClient
from modbot_adapters.telegram.rendering import cut

_DEFAULT_LANGUAGE = "en"
_PAUSE = 60.0
_MOST_COMMANDS = 100


async def register_menus(api: ApiClient, host: Host, clock: Clock) -> None:
    """Keep trying through an outage. A command works when typed, whether it is listed or not."""
    while True:
        try:
            return await _register(api, host.commands)
        except (Refused, Unavailable) as failure:
            host.alert(f"Telegram's command menus could not be set, so type commands. {failure}")
            if isinstance(failure, Refused):
                return None
            await clock.sleep(max(_PAUSE, failure.retry_after or 0))


async def _register(api: ApiClient, commands: Sequence[Command]) -> None:
    for_members = [command for command in commands if not command.for_moderators]
    # An app shows only the narrowest list that applies, so the administrators' holds everything.
    menus = (
        (telegram.BotCommandScopeAllPrivateChats(), [x for x in for_members if x.in_private]),
        (telegram.BotCommandScopeAllGroupChats(), for_members),
        (telegram.BotCommandScopeAllChatAdministrators(), commands),
    )
    for language in dict.fromkeys(x for command in commands for x in command.descriptions):
        for scope, listed in menus:
            await _set_menu(api, scope, language, listed)


async def _set_menu(
    api: ApiClient,
    scope: telegram.BotCommandScope,
    language: str,
    commands: Sequence[Command],
) -> None:
    entries = [(command.name, _description(command, language)) for command in commands]
    del entries[_MOST_COMMANDS:]  # The rest work when typed, and are in /help.
    code = None if language == _DEFAULT_LANGUAGE else language
    await api.call(lambda bot: bot.set_my_commands(entries, scope, language_code=code))


def _description(command: Command, language: str) -> str:
    text = command.descriptions.get(language) or command.descriptions[_DEFAULT_LANGUAGE]
    return cut(text, BotCommandLimit.MAX_DESCRIPTION)
