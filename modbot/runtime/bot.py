"""Puts the bot together, runs it, and takes it apart."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from typing import Self

from modbot.clock import Clock
from modbot.commands.dispatch import Dispatcher
from modbot.config.load import Config
from modbot.errors import Refused, Unavailable
from modbot.judging.images.image_judge import ImageJudge
from modbot.judging.judge import Judge
from modbot.moderation.cases.recorder import CaseRecorder
from modbot.moderation.jobs.registry import ActionRegistry
from modbot.moderation.jobs.scheduler import JobScheduler
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.moderation.state.member_cache import MemberCache
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.services import Services
from modbot.runtime.adapter_host import AdapterHost
from modbot.runtime.image_queue import ImageQueue
from modbot.runtime.intake import Intake
from modbot.runtime.peer_sync import share
from modbot.runtime.pipeline import Pipeline
from modbot.runtime.reloading import Reloader
from modbot.runtime.upkeep import keep_up, save_usage, tidy
from modbot.store.lock import sole_use_of
from modbot.store.store import Store
from modbot.store.vault import Vault
from modbot.values.cards import Card, Line
from modbot.web.listeners import listening

_GRACE = 3
"""Seconds for work in hand to finish at a stop. What is left is in the store for the next start."""


class Bot:
    """One process's bot, on any number of platforms."""

    def __init__(self, config: Config, store: Store, clock: Clock) -> None:
        self.services = services = Services(
            clock=clock,
            store=store,
            adapters={
                name: use.build(clock, store.storage_backend)
                for name, use in config.file.platforms.items()
            },
            communities=CommunityDirectory(config, store),
            standings=MemberCache(store, clock),
            lessons=FeedbackCache(store),
            alerts=Alerts(clock),
            metrics=Metrics(),
            connected=set(),
            verification_url=config.file.verification.url if config.file.verification else None,
        )
        self._actions = ActionRegistry(clock, store.storage_backend)
        self._actions.load(config.actions)
        self._judge = Judge(
            clock, services.alerts.tell, store.vault.hash_key, store.storage_backend
        )
        self._scheduler = JobScheduler(services, self._actions)
        recorder = CaseRecorder(self._actions)
        pipeline = Pipeline(services, self._judge, recorder, self._scheduler.wake)
        self._image_judge = ImageJudge(self._judge, services.adapter, services.lessons.of)
        images = ImageQueue(
            services, self._judge, self._image_judge, recorder, self._scheduler.wake
        )
        dispatcher = Dispatcher(
            services, self._judge, self._image_judge, recorder, self._scheduler.wake
        )
        self._intake = Intake(services, pipeline, images, dispatcher)
        self._connections = {
            name: AdapterHost(name, services, self._intake, self._scheduler)
            for name in services.adapters
        }
        self._stopping = asyncio.Event()

    @classmethod
    @contextlib.asynccontextmanager
    async def open(
        cls, config: Config, clock: Clock, vault: Vault | None = None
    ) -> AsyncIterator[Self]:
        vault = vault or Vault.unlock(config.key, config.key_file, create=True)
        async with (
            sole_use_of(config.database),
            contextlib.aclosing(await Store.open(config.database, vault)) as store,
        ):
            bot = cls(config, store, clock)
            try:
                await bot.services.persist(lambda: tidy(bot.services))
                await bot.services.persist(lambda: save_usage(bot.services, bot._judge.chain.usage))
                async with listening(bot.services, bot._scheduler.wake):
                    yield bot
            finally:
                await bot._close()

    @property
    def failed(self) -> bool:
        """Whether every adapter has given up."""
        return all(connection.failed for connection in self._connections.values())

    async def run(self) -> None:
        """Moderate until `stop` is called, or every adapter has ended."""
        await self._intake.resume()
        async with asyncio.TaskGroup() as group:
            work = [
                self._scheduler.run(),
                self._connect(),
                keep_up(self.services, self._judge.chain.usage),
                Reloader(
                    self.services, self._judge, lambda new: self._actions.load(new.actions)
                ).run(),
                self.services.alerts.relay(self._tell_operator),
            ]
            if peers := self.services.store.peers:
                work.append(share(self.services, peers, self._scheduler.wake))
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
        for connection in self._connections.values():
            await connection.settled.wait()

    async def idle(self) -> None:
        """Wait until every message taken in is judged, and nothing is due now."""
        await self._intake.idle()
        await self._scheduler.idle()

    async def _connect(self) -> None:
        async with asyncio.TaskGroup() as group:
            for connection in self._connections.values():
                group.create_task(connection.run())
        self.stop()

    async def _tell_operator(self, lines: list[Line]) -> None:
        if (address := self.services.communities.config.file.operator_room) is None:
            return
        address = self.services.communities.current(address)
        platform, _, room = address.partition(":")
        if platform not in self.services.adapters:
            raise Refused(f"the bot does not run on {platform}.")
        await self._connections[platform].settled.wait()
        if platform not in self.services.connected:
            raise Unavailable(f"{platform} is not connected.")
        await self.services.adapters[platform].post(room, Card(lines=tuple(lines)))

    async def _close(self) -> None:
        await self._intake.close()
        self._image_judge.close()
        await self._judge.aclose()
        with contextlib.suppress(Unavailable):
            await self.services.standings.save()
            await save_usage(self.services, self._judge.chain.usage)
        await self._actions.aclose()
        for adapter in self.services.adapters.values():
            await adapter.close()
