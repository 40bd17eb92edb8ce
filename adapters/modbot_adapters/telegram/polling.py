"""Updates by long polling, each confirmed only once the bot can no longer lose it."""

import logging

from modbot import Backoff, Clock, Event, Host, Unavailable
from modbot_adapters.telegram.api_client import ApiClient, Json
from modbot_adapters.telegram.errors import Misconfigured, PollingConflict
from modbot_adapters.telegram.updates import KINDS, UpdateReader

log = logging.getLogger(__name__)

_LONG_POLL = 30
_BACKOFF = Backoff(first=0.5, longest=30)


class Poller:
    """The polling loop. The library's `Updater` would confirm updates before they are handled."""

    def __init__(self, api: ApiClient, reader: UpdateReader, clock: Clock) -> None:
        self._api = api
        self._reader = reader
        self._clock = clock
        self._offset: int | None = None

    async def run(self, host: Host) -> None:
        host.connected()
        failures = 0
        while True:
            try:
                await self._deliver(await self._fetch_and_report(host), host)
            except Misconfigured:
                raise
            except Unavailable as failure:
                if isinstance(failure, PollingConflict):
                    host.alert(str(failure))
                failures += 1
                wait = max(_BACKOFF.after(failures), failure.retry_after or 0)
                log.warning("%s Trying again in %g s.", failure, wait)
                await self._clock.sleep(wait)
            else:
                failures = 0

    async def _fetch_and_report(self, host: Host) -> list[Json]:
        up = False
        try:
            updates = await self._fetch()
            up = True
            return updates
        finally:
            if hasattr(host, "report_connection"):  # A host need not inherit the default.
                host.report_connection(up=up)

    async def _fetch(self) -> list[Json]:
        updates: list[Json] = await self._api.fetch(
            "getUpdates", offset=self._offset, timeout=_LONG_POLL, allowed_updates=KINDS
        )
        # Sending the offset has confirmed the last batch. Sent again, it could skip updates, since
        # Telegram restarts its numbering after a week without any.
        self._offset = None
        return updates

    async def _deliver(self, updates: list[Json], host: Host) -> None:
        """Hand over a batch, up to any update that cannot be read yet. Telegram keeps the rest."""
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
