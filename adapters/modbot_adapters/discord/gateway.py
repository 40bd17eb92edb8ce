"""Keeps the gateway connection up, within Discord's limits on starting sessions.

This stands in for `Client.connect`, which reconnects without a pause, ignores the daily limit on
sessions, and cannot be told the gateway's address.
"""

import asyncio
import contextlib
import logging
from datetime import datetime, timedelta

import discord
import yarl
from discord.gateway import DiscordWebSocket, ReconnectWebSocket
from discord.http import Route

from modbot import Clock, Host, SetupError, Unavailable
from modbot_adapters.discord.errors import NETWORK_FAULTS, ask
from modbot_adapters.discord.login import BAD_TOKEN, NO_CONTENT, allowed_intents

log = logging.getLogger(__name__)

_STEADY = timedelta(minutes=2)
"""A connection that lasts this long resets the back-off. It is also the longest pause."""
SESSION_GAP = timedelta(seconds=5)
_SPARE_SESSIONS = 20
_RESUME_TRIES = 5

_INTENT_REFUSED = 4014
_FATAL = {
    4004: BAD_TOKEN,
    4010: "Discord refused a shard: give every process the same platforms.discord.shard_count.",
    4011: "A Discord shard has over 2,500 servers: raise platforms.discord.shard_count.",
}
_OUT_OF_SESSIONS = (
    "The bot has nearly used up Discord's daily allowance of connections and is waiting for it to "
    "renew: look for a restart loop, or another program that uses its token."
)


class Gateway:
    def __init__(self, client: discord.Client, host: Host, clock: Clock) -> None:
        self._client = client
        self._host = host
        self._clock = clock
        self._resumable: DiscordWebSocket | None = None
        self._next_session: datetime = clock.now()

    async def listen(self) -> None:
        """Feed events to the client until cancelled."""
        assert self._client.application is not None
        self._client._connection._intents = allowed_intents(self._client.application, self._host)
        drops = 0
        while True:
            opened = None
            try:
                socket = await self._open()
                opened = self._clock.now()
                while True:
                    await socket.poll_event()
            except ReconnectWebSocket as request:
                if not request.resume:
                    self._resumable = None
            except discord.ConnectionClosed as closed:
                await self._closed_by_discord(closed.code)
            except (Unavailable, *NETWORK_FAULTS) as error:
                log.warning("The Discord gateway cannot be reached (%s)", type(error).__name__)
            finally:
                await self._hang_up()
            drops = 1 if opened and self._clock.now() - opened >= _STEADY else drops + 1
            if drops > _RESUME_TRIES:
                self._resumable = None
            await self._clock.sleep(min(2 ** (drops - 1) - 1, _STEADY.total_seconds()))

    async def _open(self) -> DiscordWebSocket:
        if (old := self._resumable) and old.session_id:
            opening = DiscordWebSocket.from_client(
                self._client,
                gateway=old.gateway,
                shard_id=self._client.shard_id,
                resume=True,
                session=old.session_id,
                sequence=old.sequence,
            )
        else:
            address = await self._wait_for_a_session()
            # `initial` turns off the library's own pause, which is not on the bot's clock.
            opening = DiscordWebSocket.from_client(
                self._client, gateway=address, shard_id=self._client.shard_id, initial=True
            )
        async with asyncio.timeout(60):
            self._resumable = self._client.ws = await opening
        return self._client.ws

    async def _wait_for_a_session(self) -> yarl.URL:
        """Return the gateway's address once a new session may start."""
        await self._clock.sleep(max(0, (self._next_session - self._clock.now()).total_seconds()))
        # Discord resets the token at 1,000 sessions a day. Its own count also covers restarts.
        answer = await ask(self._client, self._client.http.request(Route("GET", "/gateway/bot")))
        limit = answer["session_start_limit"]
        if limit["remaining"] <= _SPARE_SESSIONS:
            self._host.alert(_OUT_OF_SESSIONS)
            await self._clock.sleep(limit["reset_after"] / 1000)
        self._next_session = self._clock.now() + SESSION_GAP
        return yarl.URL(answer["url"])

    async def _closed_by_discord(self, code: int) -> None:
        self._resumable = None
        if code in _FATAL:
            raise SetupError(_FATAL[code]) from None
        if code == _INTENT_REFUSED:
            application = await ask(self._client, self._client.application_info())
            intents = allowed_intents(application, self._host)
            if intents == self._client.intents:
                raise SetupError(NO_CONTENT) from None
            self._client._connection._intents = intents
        else:
            log.warning("Discord closed the gateway with code %s", code)

    async def _hang_up(self) -> None:
        if self._client.ws is not None:
            # A dead peer would otherwise hold up a stop for 30 seconds.
            with contextlib.suppress(*NETWORK_FAULTS):
                async with asyncio.timeout(1):
                    await self._client.ws.close()
