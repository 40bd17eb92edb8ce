"""The sending of direct messages, at a pace for which Discord will not quarantine the bot."""

import asyncio
import logging
from collections import deque
from datetime import datetime, timedelta

import discord
from cachetools import LRUCache

from modbot import Card, Clock, OverLimit, Unavailable
from modbot_adapters.discord import internals, posting
from modbot_adapters.discord.errors import LONGEST_WAIT, DiscordRefusal, ErrorCode, ask, within

log = logging.getLogger(__name__)

_BUDGET = {timedelta(minutes=1): 10, timedelta(hours=1): 100}
"""How many chats may be opened in each span. Discord publishes no figure."""
_PAUSES: dict[int, timedelta] = {
    ErrorCode.DMS_TOO_FAST: timedelta(minutes=15),
    ErrorCode.QUARANTINED: timedelta(hours=6),
}
_NEW_CHAT_SECONDS = 3
_OPEN_CHAT_SECONDS = 6  # A run of cards may have to sit out a channel's limit of five seconds.

_OVER_BUDGET = "The bot has opened as many direct chats as is safe for now."
_PAUSED = "Discord is limiting the bot's direct messages for now."


class DirectMessages:
    """The bot's direct chats. What cannot be sent promptly is refused, so that nothing waits."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._chats: LRUCache[str, str] = LRUCache(10_000)
        self._opened: deque[datetime] = deque(maxlen=max(_BUDGET.values()))
        self._paused_until = clock.now()
        self._opening = asyncio.Lock()

    def note_chat(self, member: str, channel: str) -> None:
        """Remember a chat that is in use. Writing there costs none of the budget."""
        self._chats[member] = channel

    async def send(self, client: discord.Client, member: str, card: Card) -> None:
        try:
            if chat := self._chats.get(member):
                await within(_OPEN_CHAT_SECONDS, posting.post(client, chat, card))
            else:
                self._spend()
                await within(_NEW_CHAT_SECONDS, self._start_chat(client, member, card))
        except DiscordRefusal as refusal:
            self._heed(refusal)
            if refusal.code not in _PAUSES:
                raise
        except Unavailable as error:
            if error.retry_after is None:
                raise
        except TimeoutError:
            pass
        else:
            return
        raise OverLimit(_PAUSED)

    async def _start_chat(self, client: discord.Client, member: str, card: Card) -> None:
        async with self._opening:  # One at a time, so that none follows a refusal.
            self._refuse_if_paused()
            chat = await self._open(client, member)
        await posting.post(client, chat, card)
        self.note_chat(member, chat)

    async def _open(self, client: discord.Client, member: str) -> str:
        try:
            return str((await ask(client, internals.open_private_channel(client, member)))["id"])
        except DiscordRefusal as refusal:
            self._heed(refusal)
            raise
        except Unavailable as error:
            self._pause(timedelta(seconds=error.retry_after or 0))
            raise
        except asyncio.CancelledError:  # Most likely the library was sitting out a rate limit.
            self._pause(timedelta(seconds=LONGEST_WAIT))
            raise

    def _spend(self) -> None:
        self._refuse_if_paused()
        now = self._clock.now()
        for span, most in _BUDGET.items():
            if len(self._opened) >= most and now - self._opened[-most] < span:
                raise OverLimit(_OVER_BUDGET)
        self._opened.append(now)

    def _refuse_if_paused(self) -> None:
        if self._clock.now() < self._paused_until:
            raise OverLimit(_PAUSED)

    def _heed(self, refusal: DiscordRefusal) -> None:
        if pause := _PAUSES.get(refusal.code):
            if self._paused_until <= self._clock.now():
                log.warning("No direct chat will be opened for %s. %s", pause, refusal)
            self._pause(pause)

    def _pause(self, length: timedelta) -> None:
        self._paused_until = max(self._paused_until, self._clock.now() + length)
