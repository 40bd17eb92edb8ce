"""The translation of discord.py's failures into the bot's own errors."""

import asyncio
from collections.abc import Awaitable, Coroutine
from enum import IntEnum
from typing import Any, TypeVar

import aiohttp
import discord

from modbot import Gone, Refused, Unavailable
from modbot_adapters.discord import internals

T = TypeVar("T")

LONGEST_WAIT = 30.0
"""discord.py sits out a rate limit up to this many seconds, and accepts no lower figure."""

NETWORK_FAULTS = (OSError, aiohttp.ClientError)


class ErrorCode(IntEnum):
    """The JSON error codes that the adapter tells apart."""

    UNKNOWN_CHANNEL = 10003
    UNKNOWN_SERVER = 10004
    UNKNOWN_MEMBER = 10007
    UNKNOWN_MESSAGE = 10008
    UNKNOWN_USER = 10013
    UNKNOWN_BAN = 10026
    QUARANTINED = 20026
    DMS_TOO_FAST = 40003
    ALREADY_ACKNOWLEDGED = 40060
    NO_ACCESS = 50001
    DM_REFUSED = 50007
    NOT_A_TEXT_CHANNEL = 50008
    NO_PERMISSION = 50013
    INTERACTION_EXPIRED = 50027
    TOO_OLD_FOR_BULK = 50034
    DM_WITHOUT_SERVER = 50278
    TWO_FACTOR_REQUIRED = 60003
    THREAD_LOCKED = 160005


FORBIDDEN = (ErrorCode.NO_ACCESS, ErrorCode.NO_PERMISSION)
ABSENT = (ErrorCode.UNKNOWN_MEMBER, ErrorCode.UNKNOWN_USER)

NOT_IN_SERVER = "The bot is not in this Discord server: invite it again."
MEMBER_LEFT = "The member is no longer in the server."
SERVER_DOWN = "The Discord server is down."

_SENTENCES: dict[int, str] = {
    ErrorCode.UNKNOWN_CHANNEL: "The Discord channel does not exist, or has been deleted.",
    ErrorCode.UNKNOWN_SERVER: NOT_IN_SERVER,
    ErrorCode.UNKNOWN_MEMBER: MEMBER_LEFT,
    ErrorCode.UNKNOWN_USER: "Discord has no user with this id.",
    ErrorCode.QUARANTINED: (
        "Discord's anti-spam system has stopped the bot's direct messages: "
        "appeal to Discord's developer support."
    ),
    ErrorCode.DMS_TOO_FAST: "Discord says that the bot is opening direct chats too fast.",
    ErrorCode.DM_REFUSED: "The member does not accept direct messages from the bot.",
    ErrorCode.NOT_A_TEXT_CHANNEL: "The Discord channel takes no messages: choose a text channel.",
    ErrorCode.INTERACTION_EXPIRED: "Discord takes answers to a command for only 15 minutes.",
    ErrorCode.DM_WITHOUT_SERVER: (
        "The member shares no server with the bot, so cannot be written to."
    ),
    ErrorCode.TWO_FACTOR_REQUIRED: (
        "This server requires two-factor authentication for moderation: "
        "turn it on for the Discord account that owns the bot."
    ),
    ErrorCode.THREAD_LOCKED: "The thread is locked: give the bot the Manage Threads permission.",
}


class DiscordRefusal(Refused):
    """A refusal that keeps Discord's codes, for callers that expect some of them."""

    def __init__(self, status: int, code: int) -> None:
        general = f"Discord refused the request (HTTP {status}, code {code})."
        super().__init__(_SENTENCES.get(code, general))
        self.status = status
        self.code = code


class ChannelGone(DiscordRefusal, Gone):
    """The refusal of a call about a channel or thread that does not exist."""


async def within(seconds: float, work: Coroutine[Any, Any, T]) -> T:
    """Await `work`, or cancel it and raise `TimeoutError`.

    `asyncio.timeout` would not do: discord.py sits out a spent limit even in a cancelled call.
    """
    task = asyncio.create_task(work)
    task.add_done_callback(lambda done: done.cancelled() or done.exception())
    try:
        if not (await asyncio.wait([task], timeout=seconds))[0]:
            raise TimeoutError
        return task.result()
    finally:
        task.cancel()


async def ask(client: discord.Client, request: Awaitable[T]) -> T:
    """Await one of discord.py's calls. It fails only with `Refused` or `Unavailable`."""
    try:
        async with asyncio.timeout(LONGEST_WAIT + 10):
            return await request
    except discord.RateLimited as limit:
        failure: Exception = Unavailable(
            "Discord is rate limiting the bot.", retry_after=limit.retry_after
        )
    except discord.HTTPException as error:
        failure = _from_response(error)
    except TimeoutError:
        internals.release_global_limit(client)
        failure = Unavailable("Discord did not answer in time.")
    except asyncio.CancelledError:
        internals.release_global_limit(client)
        raise
    except NETWORK_FAULTS as error:
        failure = Unavailable(f"Discord cannot be reached ({type(error).__name__}).")
    # Raised outside `except`, or it would chain to the original, which holds the token.
    raise failure


def explain(error: Exception) -> str:
    """Describe an error. An unexpected one gives only its type: it may quote a member."""
    return str(error) if isinstance(error, Refused | Unavailable) else type(error).__name__


def _from_response(error: discord.HTTPException) -> Exception:
    if error.status == 429:
        wait = error.response.headers.get("Retry-After", "")
        return Unavailable(
            "Discord is rate limiting the bot.", retry_after=int(wait) if wait.isdigit() else None
        )
    if error.status == 401 and error.code != ErrorCode.INTERACTION_EXPIRED:
        # Not a refusal: the action stays due until the operator has put in a new token.
        return Unavailable("Discord no longer accepts the bot's token.")
    if error.status >= 500:
        return Unavailable(f"Discord has a fault (HTTP {error.status}).")
    refusal = ChannelGone if error.code == ErrorCode.UNKNOWN_CHANNEL else DiscordRefusal
    return refusal(error.status, error.code)
