"""The discord.py client's set-up: its options, its login, and the intents that it may ask for."""

import logging

import aiohttp
import discord

from modbot import Host, SetupError
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import LONGEST_WAIT, DiscordRefusal, ask
from modbot_adapters.discord.settings import DiscordSettings

BAD_TOKEN = (
    "Discord rejected the token: press Reset Token on the Bot page of the Developer Portal, "
    "and put the new one in DISCORD_TOKEN or platforms.discord.token."
)
_WRONG_URL = "platforms.discord.api_url does not lead to Discord's API: correct it or remove it."
_WHERE = "under Privileged Gateway Intents on the Bot page of the Developer Portal"
NO_CONTENT = f"The bot cannot read Discord messages: turn on Message Content Intent {_WHERE}."
_NO_MEMBERS = (
    f"The bot cannot see who joins on Discord: turn on Server Members Intent {_WHERE}, and restart."
)


def new_client(
    settings: DiscordSettings, shard: int, connector: aiohttp.BaseConnector
) -> discord.Client:
    """Return a client that remembers servers, channels and roles, but no members or messages."""
    internals.set_api_url(settings.api_url)
    # At DEBUG discord.py logs every payload, members' text included.
    logging.getLogger("discord").setLevel(logging.WARNING)
    internals.silence_voice_warnings()
    return discord.Client(
        connector=connector,
        intents=_intents(members=False),
        shard_id=shard if settings.shard_count > 1 else None,
        shard_count=settings.shard_count,
        max_messages=None,
        member_cache_flags=discord.MemberCacheFlags.none(),
        chunk_guilds_at_startup=False,
        max_ratelimit_timeout=LONGEST_WAIT,
    )


async def log_in(client: discord.Client, settings: DiscordSettings) -> None:
    try:
        await ask(client, client.login(settings.token.get_secret_value()))
    except discord.LoginFailure:
        problem = BAD_TOKEN
    except DiscordRefusal as error:
        if error.status != 404:
            raise
        problem = _WRONG_URL
    else:
        return
    raise SetupError(problem)  # Outside `except`: a chained error would hold the token.


def allowed_intents(application: discord.AppInfo, host: Host) -> discord.Intents:
    """Return the intents to ask for. Asking for one that is switched off ends the connection."""
    flags = application.flags
    if not (flags.gateway_message_content or flags.gateway_message_content_limited):
        raise SetupError(NO_CONTENT)
    members = flags.gateway_guild_members or flags.gateway_guild_members_limited
    if not members:
        host.alert(_NO_MEMBERS)
    return _intents(members=members)


def _intents(*, members: bool) -> discord.Intents:
    return discord.Intents(
        guilds=True,
        moderation=True,
        guild_messages=True,
        dm_messages=True,
        guild_reactions=True,
        message_content=True,
        members=members,
    )
