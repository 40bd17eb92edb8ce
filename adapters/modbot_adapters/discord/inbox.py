"""Carries messages and joins from the gateway to the bot, in batches and in bounded memory."""

import asyncio
import logging
from collections import deque
from collections.abc import Awaitable, Callable
from functools import partial

import discord

from modbot import Clock, Host, Joined, Message, Refused, Unavailable
from modbot_adapters.discord.content import Payload
from modbot_adapters.discord.lookups import Lookups, known_channel
from modbot_adapters.discord.reading import (
    community_of,
    is_written,
    may_have_changed,
    read_message,
)
from modbot_adapters.discord.senders import member_in, sender

log = logging.getLogger(__name__)

_BACKLOG = 5_000
_BATCH = 200
_LOOKUP_PAUSES = (1, 4, 15)

_Reader = Callable[[Payload], Awaitable[None]]


class Inbox:
    """A message that needs a look-up waits in a line of its own, and holds up no other."""

    def __init__(self, client: discord.Client, host: Host, clock: Clock) -> None:
        self._client = client
        self._host = host
        self._clock = clock
        self._lookups = Lookups(client)
        self._arrived: deque[tuple[_Reader, Payload]] = deque()
        self._ready: asyncio.Queue[Message | Joined] = asyncio.Queue(_BACKLOG)
        self._incomplete: asyncio.Queue[tuple[Payload, bool]] = asyncio.Queue(_BACKLOG)
        # These replace the library's parsers, whose models nothing here would use.
        for event, reader in (
            ("MESSAGE_CREATE", partial(self._message, edited=False)),
            ("MESSAGE_UPDATE", partial(self._message, edited=True)),
            ("GUILD_MEMBER_ADD", self._join),
        ):
            client._connection.parsers[event] = partial(self._receive, reader)

    def _receive(self, reader: _Reader, payload: Payload) -> None:
        self._arrived.append((reader, payload))

    async def sort(self) -> None:
        """Read what has just arrived. This waits while the bot is too far behind."""
        while self._arrived:
            reader, payload = self._arrived.popleft()
            try:
                await reader(payload)
            except Exception as error:
                _give_up(payload, error)

    async def deliver(self) -> None:
        """Hand events to the bot until cancelled."""
        while True:
            batch = [await self._ready.get()]
            while len(batch) < _BATCH and not self._ready.empty():
                batch.append(self._ready.get_nowait())
            await self._host.handle(*batch)

    async def complete(self) -> None:
        """Make the look-ups that messages are waiting for, until cancelled."""
        while True:
            payload, edited = await self._incomplete.get()
            try:
                await self._ready.put(await self._look_up_patiently(payload, edited))
            except Exception as error:
                # To guess at the sender's roles could get a moderator punished.
                _give_up(payload, error)

    async def _message(self, payload: Payload, *, edited: bool) -> None:
        if "guild_id" not in payload or (
            edited and not may_have_changed(payload, self._clock.now())
        ):
            return
        channel = known_channel(self._client, payload)
        own = int(payload["author"]["id"]) == self._client._connection.self_id
        if own or not is_written(payload, channel):
            return
        if channel and (author := sender(payload, channel)):
            await self._ready.put(read_message(payload, channel, author, edited=edited))
        else:
            await self._incomplete.put((payload, edited))

    async def _join(self, payload: Payload) -> None:
        if guild := self._client.get_guild(int(payload["guild_id"])):
            member = member_in(guild, payload)
            at = member.joined_at or self._clock.now()
            await self._ready.put(Joined(community=community_of(guild), member=member, at=at))

    async def _look_up_patiently(self, payload: Payload, edited: bool) -> Message:
        for pause in _LOOKUP_PAUSES:
            try:
                return await self._look_up(payload, edited)
            except Unavailable as error:
                await self._clock.sleep(error.retry_after or pause)
        return await self._look_up(payload, edited)

    async def _look_up(self, payload: Payload, edited: bool) -> Message:
        channel = await self._lookups.channel(payload)
        author = await self._lookups.sender(payload, channel)
        return read_message(payload, channel, author, edited=edited)


def _give_up(payload: Payload, error: Exception) -> None:
    # Any other error's own words could quote the message.
    why = error if isinstance(error, Refused | Unavailable) else type(error).__name__
    log.warning(
        "Event %s in discord:%s was not judged: %s", payload.get("id"), payload.get("guild_id"), why
    )
