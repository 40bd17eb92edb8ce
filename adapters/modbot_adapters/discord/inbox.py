"""Carries messages, joins and reactions to the bot, in batches and in bounded memory."""

import asyncio
import logging
from collections.abc import Callable
from functools import partial

import discord

from modbot import Clock, Host, Joined, Message, Reacted, Room, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import explain
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.lines import Lines
from modbot_adapters.discord.lookups import Lookups, known_channel
from modbot_adapters.discord.marks import Marks
from modbot_adapters.discord.reading import (
    community_of,
    is_written,
    may_have_changed,
    read_message,
    room_of,
    welcome_room,
)
from modbot_adapters.discord.senders import is_own_user, member_in, sender

log = logging.getLogger(__name__)

_LOOKUP_BACKLOG = 10_000
_BATCH = 200
_LOOKUP_PAUSE = 2  # Seconds.


class Inbox:
    """A message that needs a look-up waits in a line of its own, and holds up no other.

    Nothing here makes the gateway wait, since commands arrive on it too and cannot be late.
    """

    def __init__(self, client: discord.Client, host: Host, clock: Clock, marks: Marks) -> None:
        self._client = client
        self._host = host
        self._clock = clock
        self._lookups = Lookups(client)
        self._marks = marks
        self._ready = Lines(partial(host.dropped, "overflow"))
        self._incomplete: asyncio.Queue[tuple[Payload, bool]] = asyncio.Queue(_LOOKUP_BACKLOG)
        for event, reader in (
            ("MESSAGE_CREATE", partial(self._message, is_update=False)),
            ("MESSAGE_UPDATE", partial(self._message, is_update=True)),
            ("GUILD_MEMBER_ADD", self._join),
            ("MESSAGE_REACTION_ADD", self._reaction),
        ):
            internals.replace_parser(client, event, partial(self._receive, reader))

    async def deliver(self) -> None:
        """Hand events to the bot until cancelled."""
        while True:
            batch = await self._ready.take(_BATCH)
            await self._host.handle(*batch)
            self._marks.note(batch)

    async def complete(self) -> None:
        """Make the look-ups that messages are waiting for, until cancelled."""
        while True:
            payload, is_update = await self._incomplete.get()
            community = f"discord:{payload['guild_id']}"
            try:
                message = await self._look_up(payload, is_update)
            except Unavailable as error:
                self._await_look_up(payload, is_update)
                await self._clock.sleep(error.retry_after or _LOOKUP_PAUSE)
            except Exception as error:
                # To guess at the sender's roles could get a moderator punished.
                self._marks.let_go(community, payload["id"])
                self._give_up(payload, error)
            else:
                self._ready.put(message)
                if message.id != payload["id"]:  # A post's new title is judged as the post.
                    self._marks.let_go(community, payload["id"])

    def _await_look_up(self, payload: Payload, is_update: bool) -> None:
        community = f"discord:{payload['guild_id']}"
        if self._incomplete.full():
            self._marks.let_go(community, payload["id"])
            self._host.dropped("overflow")
        else:
            self._marks.hold_back(community, payload["id"])
            self._incomplete.put_nowait((payload, is_update))

    def _message(self, payload: Payload, *, is_update: bool) -> None:
        if "guild_id" not in payload or (
            is_update and not may_have_changed(payload, self._clock.now())
        ):
            return
        channel = known_channel(self._client, payload)
        own = is_own_user(self._client, payload["author"]["id"])
        if own or not is_written(payload, channel):
            return
        if channel and (author := sender(payload, channel)):
            self._ready.put(read_message(payload, channel, author, is_update=is_update))
        else:
            self._await_look_up(payload, is_update)

    def _join(self, payload: Payload) -> None:
        if guild := self._client.get_guild(int(payload["guild_id"])):
            member = member_in(guild, payload)
            joined = Joined(
                community=community_of(guild),
                member=member,
                at=member.joined_at or self._clock.now(),
                room=welcome_room(guild),
            )
            self._ready.put(joined)

    def _reaction(self, payload: Payload) -> None:
        guild = self._client.get_guild(int(payload.get("guild_id", 0)))
        if guild is None or is_own_user(self._client, payload["user_id"]):
            return
        channel = known_channel(self._client, payload)  # One reaction is not worth a look-up.
        reacted = Reacted(
            community=community_of(guild),
            room=room_of(channel) if channel else Room(id=payload["channel_id"]),
            member=member_in(guild, payload["member"], channel),
            message=payload["message_id"],
            at=self._clock.now(),
        )
        self._ready.put(reacted)

    async def _look_up(self, payload: Payload, is_update: bool) -> Message:
        channel = await self._lookups.channel(payload)
        author = await self._lookups.sender(payload, channel)
        return read_message(payload, channel, author, is_update=is_update)

    def _receive(self, reader: Callable[[Payload], None], payload: Payload) -> None:
        try:
            reader(payload)
        except Exception as error:
            self._give_up(payload, error)

    def _give_up(self, payload: Payload, error: Exception) -> None:
        self._host.dropped("unreadable")
        event, server = payload.get("id"), payload.get("guild_id")
        log.warning("Event %s in discord:%s was not judged: %s", event, server, explain(error))
