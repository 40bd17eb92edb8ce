"""The bot, from its start to its stop."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Self

from modbot.clock import Clock
from modbot.config.config import Config
from modbot.errors import Refused, Unavailable
from modbot.http_server import listen
from modbot.moderation.state.outages import until_available
from modbot.runtime.parts import Parts
from modbot.runtime.peer_sync import PeerSync
from modbot.runtime.reloading import Reloader
from modbot.store.lock import sole_use_of
from modbot.store.store import Store
from modbot.store.vault import Vault
from modbot.values.cards import Card, Line
from modbot.values.events import Event
from modbot.web.monitoring import monitoring_app
from modbot.web.verification.routes import VerificationApp

_GRACE = 3
"""Seconds for work in hand to finish at a stop. What is left is in the store for the next start."""


class Bot:
    """One process's bot, on any number of platforms."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        self.store = parts.store
        self.clock = parts.clock
        self.alerts = parts.alerts
        self.metrics = parts.metrics
        self.platforms = parts.platforms
        self.operations = parts.operations
        self.upkeep = parts.upkeep
        self._stopping = asyncio.Event()

    @classmethod
    @contextlib.asynccontextmanager
    async def open(
        cls, config: Config, clock: Clock, vault: Vault | None = None
    ) -> AsyncIterator[Self]:
        vault = vault or Vault.unlock(config.key, config.key_file, create=True)
        async with contextlib.AsyncExitStack() as exits:
            await exits.enter_async_context(sole_use_of(config.database))
            store = await Store.open(config.database, vault)
            exits.push_async_callback(store.aclose)
            bot = cls(Parts(config, store, clock))
            exits.push_async_callback(bot._close)
            await until_available(bot.upkeep.tidy, clock, bot.alerts)
            await until_available(bot.upkeep.save_usage, clock, bot.alerts)
            await bot._listen(exits)
            yield bot

    @property
    def failed(self) -> bool:
        """Whether every adapter has given up."""
        return all(host.failed for host in self.parts.hosts.values())

    async def run(self) -> None:
        """Moderate until `stop` is called, or every adapter has ended."""
        parts = self.parts
        await parts.intake.resume()
        reloader = Reloader(self.clock, parts.communities, parts.actions, parts.judge, self.alerts)
        async with asyncio.TaskGroup() as group:
            work = [
                parts.scheduler.run(),
                parts.log.run(),
                parts.tidy_scheduler.run(),
                parts.calls.run(),
                parts.posts.run(),
                self._connect(),
                self.upkeep.run(),
                reloader.run(),
                parts.reminder.run(),
                self.alerts.relay(self._tell_operator),
            ]
            if peers := self.store.peers:
                sync = PeerSync(
                    self.store,
                    peers,
                    parts.communities,
                    parts.members,
                    parts.feedback,
                    parts.scheduler,
                )
                work.append(sync.run(self.clock, self.alerts))
            tasks = [group.create_task(each) for each in work]
            await self._stopping.wait()
            with contextlib.suppress(TimeoutError, Unavailable):
                await asyncio.wait_for(self.idle(), _GRACE)
            for task in tasks:
                task.cancel()

    def stop(self) -> None:
        self._stopping.set()

    async def started(self) -> None:
        """Wait until each adapter has connected or given up."""
        for host in self.parts.hosts.values():
            await host.settled.wait()

    async def handle(self, *events: Event) -> None:
        """Take in events as if an adapter had reported them."""
        await self.parts.intake.handle(*events)

    async def idle(self) -> None:
        """Wait until every message taken in is judged, and nothing is due now."""
        parts = self.parts
        await parts.intake.idle()
        await self.upkeep.idle()
        await parts.scheduler.idle()
        await parts.features_idle()
        await parts.log.post_due()
        await parts.reminder.retry_due()
        await parts.tidy_scheduler.idle()

    async def _listen(self, exits: contextlib.AsyncExitStack) -> None:
        """Open the ports that the config asks for."""
        parts = self.parts
        file = parts.communities.config.file
        if where := file.monitoring:
            app = monitoring_app(self.store, self.clock, self.platforms, self.metrics)
            await exits.enter_async_context(listen(app, where.host, where.port, name="monitoring"))
        if settings := file.dashboard:
            from modbot.web.dashboard.app import Dashboard  # Only a bot that has one loads it.

            site = Dashboard(settings, self.operations, self.clock, parts.communities, self.alerts)
            await exits.enter_async_context(site.listen())
        if page := file.verification:
            app = VerificationApp(page, self.store, self.clock, parts.communities, self.alerts).app
            await exits.enter_async_context(listen(app, page.host, page.port, name="verification"))

    async def _connect(self) -> None:
        async with asyncio.TaskGroup() as group:
            for host in self.parts.hosts.values():
                group.create_task(host.run())
        self.stop()

    async def _tell_operator(self, lines: list[Line]) -> None:
        parts = self.parts
        if (address := parts.communities.config.file.operator_room) is None:
            return
        platform, _, room = parts.communities.current(address).partition(":")
        if platform not in parts.hosts:
            raise Refused(f"the bot does not run on {platform}.")
        await parts.hosts[platform].settled.wait()
        if platform not in self.platforms.connected:
            raise Unavailable(f"{platform} is not connected.")
        await self.platforms.adapters[platform].post(room, Card(lines=tuple(lines)))

    async def _close(self) -> None:
        parts = self.parts
        await parts.intake.close()
        await parts.events.close()
        parts.image_judge.close()
        await parts.judge.aclose()
        with contextlib.suppress(Unavailable):
            await parts.members.save_activity()
            await parts.recent.save()
            await self.upkeep.save_usage()
        await parts.actions.aclose()
        await parts.features.aclose()
        for adapter in self.platforms.adapters.values():
            await adapter.close()
