"""The gateway connection, kept up within Discord's limits on starting sessions."""

import asyncio
import contextlib
import logging
from datetime import datetime, timedelta

import discord
import yarl

from modbot import Backoff, Clock, Host, SetupError, Unavailable
from modbot_adapters.discord import internals
from modbot_adapters.discord.errors import NETWORK_FAULTS, ask
from modbot_adapters.discord.login import BAD_TOKEN, NO_CONTENT, allowed_intents

log = logging.getLogger(__name__)

_STEADY = timedelta(minutes=2)
"""A connection that lasts this long resets the back-off."""
_BACKOFF = Backoff(first=1, longest=121)
"""Used less its first pause, so that one drop costs no time: 0, 1, 3, 7 and up to 120 seconds."""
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
    """The loop that connects one shard, and reconnects it after growing pauses."""

    def __init__(self, client: discord.Client, host: Host, clock: Clock) -> None:
        self._client = client
        self._host = host
        self._clock = clock
        self._socket = internals.GatewaySocket(client)
        self._next_session: datetime = clock.now()
        for event in ("READY", "RESUMED"):
            internals.after_parser(client, event, lambda _: self._report(up=True))

    async def listen(self) -> None:
        """Feed events to the client until cancelled."""
        assert self._client.application is not None
        internals.set_intents(self._client, allowed_intents(self._client.application, self._host))
        drops = 0
        self._report(up=False)
        while True:
            opened = None
            try:
                with self._socket.until_reconnect():
                    await self._open()
                    opened = self._clock.now()
                    await self._socket.read_events()
            except discord.ConnectionClosed as closed:
                await self._closed_by_discord(closed.code)
            except (Unavailable, *NETWORK_FAULTS) as error:
                log.warning("The Discord gateway cannot be reached (%s)", type(error).__name__)
            finally:
                await self._hang_up()
            self._report(up=False)
            drops = 1 if opened and self._clock.now() - opened >= _STEADY else drops + 1
            if drops > _RESUME_TRIES:
                self._socket.discard_session()
            await self._clock.sleep(_BACKOFF.after(drops) - _BACKOFF.first)

    def _report(self, *, up: bool) -> None:
        if hasattr(self._host, "report_connection"):  # A host need not inherit the default.
            self._host.report_connection(up=up, name=f"shard {self._client.shard_id}")

    async def _open(self) -> None:
        address = None if self._socket.can_resume else await self._wait_for_a_session()
        async with asyncio.timeout(60):
            await self._socket.open(address)

    async def _wait_for_a_session(self) -> yarl.URL:
        """Return the gateway's address once a new session may start."""
        await self._clock.sleep(max(0, (self._next_session - self._clock.now()).total_seconds()))
        # Discord resets the token at 1,000 sessions a day. Its own count also covers restarts.
        answer = await ask(self._client, internals.get_gateway(self._client))
        limit = answer["session_start_limit"]
        if limit["remaining"] <= _SPARE_SESSIONS:
            self._host.alert(_OUT_OF_SESSIONS)
            await self._clock.sleep(limit["reset_after"] / 1000)
        self._next_session = self._clock.now() + SESSION_GAP
        return yarl.URL(answer["url"])

    async def _closed_by_discord(self, code: int) -> None:
        self._socket.discard_session()
        if code in _FATAL:
            raise SetupError(_FATAL[code]) from None
        if code == _INTENT_REFUSED:
            application = await ask(self._client, self._client.application_info())
            intents = allowed_intents(application, self._host)
            if intents == self._client.intents:
                raise SetupError(NO_CONTENT) from None
            internals.set_intents(self._client, intents)
        else:
            log.warning("Discord closed the gateway with code %s", code)

    async def _hang_up(self) -> None:
        # A dead peer would otherwise hold up a stop for 30 seconds.
        with contextlib.suppress(*NETWORK_FAULTS):
            async with asyncio.timeout(1):
                await self._socket.close()
