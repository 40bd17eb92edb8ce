"""Fetches updates, and confirms each only once the bot can no longer lose it."""

import logging

from modbot import Backoff, Clock, Event, Host, Unavailable
from modbot_adapters.telegram.connection import Connection, Json
from modbot_adapters.telegram.errors import Contested, Misconfigured
from modbot_adapters.telegram.updates import KINDS, UpdateReader

log = logging.getLogger(__name__)

_LONG_POLL = 30
_BACKOFF = Backoff(first=0.5, longest=30)


class Poller:
    """Stands in for the library's `Updater`, which confirms updates before they are handled."""

    def __init__(self, connection: Connection, reader: UpdateReader, clock: Clock) -> None:
        self._connection = connection
        self._reader = reader
        self._clock = clock
        self._offset: int | None = None

    async def run(self, host: Host) -> None:
        host.connected()
        failures = 0
        while True:
            try:
                await self._deliver(await self._fetch(), host)
            except Misconfigured:
                raise
            except Unavailable as failure:
                if isinstance(failure, Contested):
                    host.alert(str(failure))
                failures += 1
                wait = max(_BACKOFF.after(failures), failure.retry_after or 0)
                log.warning("%s Trying again in %g s.", failure, wait)
                await self._clock.sleep(wait)
            else:
                failures = 0

    async def _fetch(self) -> list[Json]:
        updates: list[Json] = await self._connection.fetch(
            "getUpdates", offset=self._offset, timeout=_LONG_POLL, allowed_updates=KINDS
        )
        # The offset has done its work. Kept, it could swallow updates after a quiet week, when
        # Telegram starts its numbering afresh.
        self._offset = None
        return updates

    async def _deliver(self, updates: list[Json], host: Host) -> None:
        """Hand over a batch. From an update that has to wait, the rest stays with Telegram."""
        events: list[Event] = []
        offset = None
        delay = None
        commands = host.commands
        for update in updates:
            try:
                events += await self._reader.read_or_skip(update, commands, host)
            except Unavailable as failure:
                delay = failure
                break
            offset = update["update_id"] + 1
        if events:
            await host.handle(*events)
        self._offset = offset
        if delay:
            raise delay
