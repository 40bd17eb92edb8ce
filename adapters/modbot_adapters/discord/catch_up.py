"""The reading of what was posted while the bot was not listening."""

import asyncio
from datetime import datetime, timedelta

import discord
from discord.utils import time_snowflake

from modbot import Clock, Gone, Host, Message, Refused, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.checkpoints import Checkpoints
from modbot_adapters.discord.errors import ask
from modbot_adapters.discord.internals import Payload
from modbot_adapters.discord.messages import (
    RENAMED,
    community_of,
    first_title,
    is_post,
    is_written,
    read_message,
)
from modbot_adapters.discord.resolver import Resolver
from modbot_adapters.discord.senders import Channel, is_own_user

_PAGE = 100
_MOST_PAGES = 20  # For one channel.
_RETRY_SECONDS = 5


class CatchUp:
    """A reader of the messages in each gap, from a server's checkpoint to the present.

    Discord sends a server anew whenever it cannot replay the server's events, so each arrival of a
    server counts as a gap.
    """

    def __init__(
        self,
        client: discord.Client,
        host: Host,
        clock: Clock,
        checkpoints: Checkpoints,
        reach: timedelta,
    ) -> None:
        self._client = client
        self._host = host
        self._clock = clock
        self._checkpoints = checkpoints
        self._reach = reach
        self._gaps: asyncio.Queue[tuple[discord.Guild, datetime]] = asyncio.Queue()

    def note_arrival(self, guild: discord.Guild) -> None:
        self._checkpoints.open_gap(community_of(guild).id)
        self._gaps.put_nowait((guild, self._clock.now()))

    async def run(self) -> None:
        """Read each gap, until cancelled."""
        while True:
            guild, back_at = await self._gaps.get()
            community = community_of(guild).id
            try:
                await self._read_server(guild, back_at)
            except Unavailable as error:
                self._gaps.put_nowait((guild, back_at))
                await self._clock.sleep(error.retry_after or _RETRY_SECONDS)
            else:
                await self._checkpoints.close_gap(community)

    async def _read_server(self, guild: discord.Guild, back_at: datetime) -> None:
        community = community_of(guild).id
        if (checkpoint := await self._checkpoints.read(community)) is None:
            await self._checkpoints.write(community, time_snowflake(back_at))
            return
        # The bot may have been removed since the checkpoint, and invited again.
        invited = guild.me.joined_at if guild.me else None
        after = max(
            checkpoint, *map(time_snowflake, filter(None, [invited, back_at - self._reach]))
        )
        resolver = Resolver(self._client, keeps_members=True)
        channels: list[
            discord.TextChannel | discord.VoiceChannel | discord.StageChannel | discord.Thread
        ]
        channels = [
            *guild.text_channels,
            *guild.voice_channels,
            *guild.stage_channels,
            *guild.threads,
        ]
        for channel in channels:
            if (channel.last_message_id or after + 1) > after and _is_visible(channel):
                try:
                    await self._read_channel(channel, after, resolver)
                except Gone:
                    continue
                except Refused:
                    self._host.dropped("unreadable history")

    async def _read_channel(self, channel: Channel, after: int, resolver: Resolver) -> None:
        held = channel.permissions_for(channel.guild.me)
        is_voice = isinstance(channel, discord.VoiceChannel | discord.StageChannel)
        if not held.read_message_history or (is_voice and not held.connect):
            raise Refused("Discord would not give the channel's history.")
        title = _unjudged_title(channel, after)
        for _ in range(_MOST_PAGES):
            request = internals.get_messages(self._client, channel.id, _PAGE, after=after)
            page = sorted(await ask(self._client, request), key=_id)
            if any(payload.get("type") == RENAMED for payload in page):
                title = None  # Its present name may be somebody else's.
            unread = [*page, title] if title and len(page) < _PAGE else page
            messages = [await self._read(payload, channel, resolver) for payload in unread]
            await self._host.handle(*filter(None, messages))
            self._checkpoints.note(messages)
            if len(page) < _PAGE:
                return
            after = _id(page[-1])
        self._host.dropped("long history")

    async def _read(self, payload: Payload, channel: Channel, resolver: Resolver) -> Message | None:
        try:
            if is_own_user(self._client, payload["author"]["id"]) or not is_written(
                payload, channel
            ):
                return None
            author = await resolver.sender(payload, channel)
            return read_message(payload, channel, author, is_update=False)
        except (LookupError, TypeError, ValueError, AttributeError):
            self._host.dropped("unreadable")
            return None


def _unjudged_title(channel: Channel, after: int) -> Payload | None:
    """Return the name of a thread that was opened in the gap. A post's goes with its message."""
    if isinstance(channel, discord.Thread) and channel.created_at and not is_post(channel):
        return first_title(channel) if time_snowflake(channel.created_at) >= after else None
    return None


def _is_visible(channel: Channel) -> bool:
    try:
        return channel.permissions_for(channel.guild.me).view_channel
    except discord.ClientException:  # A thread whose channel is gone.
        return False


def _id(payload: Payload) -> int:
    return int(payload["id"])
