"""The calls that send, edit and delete messages."""

import hashlib
import secrets
from collections.abc import Awaitable, Sequence
from datetime import datetime, timedelta
from typing import Any, TypeVar

import discord

from modbot import Card, Mention, Refused, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.buttons import rows
from modbot_adapters.discord.errors import FORBIDDEN, DiscordRefusal, ErrorCode, ask
from modbot_adapters.discord.rendering import render
from modbot_adapters.discord.rights import lacking_in

T = TypeVar("T")

_BULK_AGE = timedelta(days=14) - timedelta(minutes=5)
_GONE = (ErrorCode.UNKNOWN_MESSAGE, ErrorCode.UNKNOWN_CHANNEL)
_MOST_PINGS = 100


def body(card: Card) -> dict[str, Any]:
    """Return a card as a message. An edit needs all of it too, or old buttons and pings return."""
    mentions = (part for line in card.lines for part in line if isinstance(part, Mention))
    shown = (x for x in mentions if x.member.isdecimal() and not x.hides_name)
    pinged = list(dict.fromkeys(x.member for x in shown if x.pings))
    return {
        "content": render(card),
        "components": rows(card.buttons),
        "allowed_mentions": {"parse": [], "users": pinged[:_MOST_PINGS]},
        "flags": discord.MessageFlags(suppress_embeds=True).value,
    }


async def post(client: discord.Client, room: str, card: Card) -> str:
    if not room.isdecimal():
        raise Refused("A Discord room is a channel's id, which is all digits: correct the config.")
    send = internals.send_message(client, room, _payload(room, card))
    sent = await ask_with_right("send_messages", client, room, send)
    return str(sent["id"])


async def edit(client: discord.Client, room: str, message: str, card: Card) -> bool:
    change = internals.edit_message(client, room, message, body(card))
    return await _unless_gone(ask_with_right("view_channel", client, room, change))


async def delete(
    client: discord.Client, room: str, messages: Sequence[str], reason: str, now: datetime
) -> None:
    # One duplicate, or one message that is too old, would fail a whole bulk call.
    left = list(dict.fromkeys(messages))
    recent = [x for x in left if now - discord.utils.snowflake_time(int(x)) < _BULK_AGE]
    if len(recent) > 1:
        try:
            bulk = internals.delete_messages(client, room, recent, reason)
            await ask_with_right("manage_messages", client, room, bulk)
            left = [x for x in left if x not in recent]
        except DiscordRefusal as error:
            if error.code not in (ErrorCode.TOO_OLD_FOR_BULK, *_GONE):
                raise
        except Unavailable as error:
            if error.retry_after is None:  # Single deletions have a rate limit of their own.
                raise
    for message in left:
        single = internals.delete_message(client, room, message, reason)
        await _unless_gone(ask_with_right("manage_messages", client, room, single))


def _payload(room: str, card: Card) -> dict[str, Any]:
    # Discord drops a message whose nonce the bot has just used in any channel, so a retry cannot
    # post twice. The library retries by itself, so a card without a key needs a nonce too.
    key = f"{room}/{card.key or secrets.token_hex()}"
    return {
        **body(card),
        "nonce": hashlib.blake2b(key.encode(), digest_size=12).hexdigest(),
        "enforce_nonce": True,
    }


async def ask_with_right(right: str, client: discord.Client, room: str, request: Awaitable[T]) -> T:
    try:
        return await ask(client, request)
    except DiscordRefusal as error:
        if error.code in FORBIDDEN:
            raise Refused(lacking_in(client.get_channel(int(room)), right)) from None
        raise


async def _unless_gone(action: Awaitable[object]) -> bool:
    """False if the message or its channel no longer exists."""
    try:
        await action
    except DiscordRefusal as error:
        if error.code not in _GONE:
            raise
        return False
    return True
