"""The delivery of messages, joins and reactions from the gateway to the bot."""

import asyncio
import logging
from collections.abc import Callable
from functools import partial

import discord

from modbot import Clock, Gone, Host, Joined, Left, Message, Reacted, Renamed, Room, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.checkpoints import Checkpoints
from modbot_adapters.discord.errors import explain
from modbot_adapters.discord.fair_queue import FairQueue
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.messages import (
    community_of,
    first_title,
    is_post,
    is_written,
    may_have_changed,
    read_message,
    room_of,
    welcome_room,
)
from modbot_adapters.discord.resolver import Resolver, known_channel
from modbot_adapters.discord.senders import is_own_user, member_in, outsider, sender

log = logging.getLogger(__name__)

_MOST_UNRESOLVED = 10_000
_BATCH = 200
_RETRY_SECONDS = 2


class EventReceiver:
    """A receiver of one shard's events, which hands them over in batches and in bounded memory.

    A message whose channel or sender has to be fetched waits in a separate queue, and holds up no
    other. Nothing here makes the gateway wait, since commands arrive on it too and cannot be late.
    """

    def __init__(
        self,
        client: discord.Client,
        host: Host,
        clock: Clock,
        checkpoints: Checkpoints,
        on_direct: Callable[[Payload], None],
    ) -> None:
        self._client = client
        self._host = host
        self._clock = clock
        self._resolver = Resolver(client)
        self._checkpoints = checkpoints
        self._on_direct = on_direct
        self._ready = FairQueue(partial(host.dropped, "overflow"))
        self._unresolved: asyncio.Queue[tuple[Payload, bool]] = asyncio.Queue(_MOST_UNRESOLVED)
        for event, reader in (
            ("MESSAGE_CREATE", partial(self._message, is_update=False)),
            ("MESSAGE_UPDATE", partial(self._message, is_update=True)),
            ("GUILD_MEMBER_ADD", self._join),
            ("MESSAGE_REACTION_ADD", self._reaction),
        ):
            internals.replace_parser(client, event, partial(self._receive, reader))
        internals.after_parser(client, "THREAD_CREATE", partial(self._receive, self._thread))
        internals.after_parser(client, "GUILD_MEMBER_UPDATE", partial(self._receive, self._rename))
        internals.after_parser(client, "GUILD_MEMBER_REMOVE", partial(self._receive, self._leave))

    async def deliver(self) -> None:
        """Hand events to the bot until cancelled."""
        while True:
            batch = await self._ready.take(_BATCH)
            await self._host.handle(*batch)
            self._checkpoints.note(batch)

    async def resolve(self) -> None:
        """Fetch the channel or the sender of each message that lacks one, until cancelled."""
        while True:
            payload, is_update = await self._unresolved.get()
            community = f"discord:{payload['guild_id']}"
            try:
                message = await self._read_resolved(payload, is_update)
            except Unavailable as error:
                self._queue_unresolved(payload, is_update)
                await self._clock.sleep(error.retry_after or _RETRY_SECONDS)
            except Gone:  # The thread was deleted, and its messages with it.
                self._checkpoints.release(community, payload["id"])
            except Exception as error:
                # To guess at the sender's roles could get a moderator punished.
                self._checkpoints.release(community, payload["id"])
                self._give_up(payload, error)
            else:
                self._ready.put(message)

    def _queue_unresolved(self, payload: Payload, is_update: bool) -> None:
        community = f"discord:{payload['guild_id']}"
        if self._unresolved.full():
            self._checkpoints.release(community, payload["id"])
            self._host.dropped("overflow")
        else:
            self._checkpoints.hold_back(community, payload["id"])
            self._unresolved.put_nowait((payload, is_update))

    def _message(self, payload: Payload, *, is_update: bool) -> None:
        if "guild_id" not in payload:
            if not is_update:
                self._on_direct(payload)
            return
        if is_update and not may_have_changed(payload, self._clock.now()):
            return
        channel = known_channel(self._client, payload)
        own = is_own_user(self._client, payload["author"]["id"])
        if own or not is_written(payload, channel):
            return
        if channel and (author := sender(payload, channel)):
            self._ready.put(read_message(payload, channel, author, is_update=is_update))
        else:
            self._queue_unresolved(payload, is_update)

    def _thread(self, payload: Payload) -> None:
        # The same event says that the bot was added to an old thread.
        if payload.get("newly_created"):
            thread = known_channel(self._client, {**payload, "channel_id": payload["id"]})
            if isinstance(thread, discord.Thread) and not is_post(thread):
                self._message(first_title(thread), is_update=False)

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

    def _leave(self, payload: Payload) -> None:
        guild, user = self._client.get_guild(int(payload["guild_id"])), payload["user"]
        if guild and not is_own_user(self._client, user["id"]):
            member = outsider(user, "bot" if user.get("bot") else "user")
            self._ready.put(
                Left(community=community_of(guild), member=member, at=self._clock.now())
            )

    def _rename(self, payload: Payload) -> None:
        # The same event reports a role or a timeout, and does not say what has changed.
        guild = self._client.get_guild(int(payload["guild_id"]))
        if guild and not is_own_user(self._client, payload["user"]["id"]):
            member, now = member_in(guild, payload), self._clock.now()
            self._ready.put(Renamed(community=community_of(guild), member=member, at=now))

    def _reaction(self, payload: Payload) -> None:
        guild = self._client.get_guild(int(payload.get("guild_id", 0)))
        if guild is None or is_own_user(self._client, payload["user_id"]):
            return
        channel = known_channel(self._client, payload)  # A reaction is not worth an API call.
        reacted = Reacted(
            community=community_of(guild),
            room=room_of(channel) if channel else Room(id=payload["channel_id"]),
            member=member_in(guild, payload["member"], channel),
            message=payload["message_id"],
            at=self._clock.now(),
        )
        self._ready.put(reacted)

    async def _read_resolved(self, payload: Payload, is_update: bool) -> Message:
        channel = await self._resolver.channel(payload)
        author = await self._resolver.sender(payload, channel)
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
