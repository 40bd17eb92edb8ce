"""Puts the bot together, runs it, and takes it apart."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from functools import partial
from typing import Self

from modbot.clock import Clock
from modbot.commands.dispatch import Dispatcher
from modbot.commands.plugin_commands import plugin_commands
from modbot.commands.registry import CommandRegistry
from modbot.config.config import Config
from modbot.errors import Refused, Unavailable
from modbot.http_server import listen
from modbot.judging.images.image_judge import ImageJudge
from modbot.judging.judge import Judge
from modbot.moderation.actor import Actor
from modbot.moderation.appeals import Appeals
from modbot.moderation.cases.case_input import CaseInputFactory
from modbot.moderation.cases.platform_acts import PlatformActs
from modbot.moderation.cases.recorder import CaseRecorder
from modbot.moderation.cleanup import Cleanup
from modbot.moderation.dry_runs import DryRuns
from modbot.moderation.features.admissions import Admissions
from modbot.moderation.features.calls import CallScheduler
from modbot.moderation.features.events import FeatureEvents
from modbot.moderation.features.listeners import ListenerQueues
from modbot.moderation.features.posts import PostQueue
from modbot.moderation.features.requests import CaseRequests
from modbot.moderation.features.services import BotServices
from modbot.moderation.flags import Flags
from modbot.moderation.gate.arrivals import Arrivals
from modbot.moderation.gate.controls import GateControls
from modbot.moderation.jobs.registry import ActionRegistry
from modbot.moderation.jobs.runner import JobRunner
from modbot.moderation.jobs.scheduler import JobScheduler
from modbot.moderation.jobs.tidy_scheduler import TidyScheduler
from modbot.moderation.log_room.choice import LogRooms
from modbot.moderation.log_room.poster import LogPoster
from modbot.moderation.lookups import CaseLookups
from modbot.moderation.operations import Operations
from modbot.moderation.reports import Reports
from modbot.moderation.review_queue import ReviewQueue
from modbot.moderation.review_rooms import ReviewRooms
from modbot.moderation.reviews import Reviews
from modbot.moderation.sanctions import Sanctions
from modbot.moderation.settings.controls import SettingsControls
from modbot.moderation.settings.previews import SettingsPreviews
from modbot.moderation.setup_reminder import SetupReminder
from modbot.moderation.sign_in.access import Access
from modbot.moderation.sign_in.sessions import Sessions
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.features import Features
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.moderation.state.member_cache import MemberCache
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.outages import until_available
from modbot.moderation.state.platforms import Platforms
from modbot.moderation.state.recent_messages import RecentMessages
from modbot.moderation.tidying import Tidying
from modbot.runtime.adapter_host import AdapterHost
from modbot.runtime.image_queue import ImageQueue
from modbot.runtime.intake import Intake
from modbot.runtime.name_screening import NameScreening
from modbot.runtime.peer_sync import PeerSync
from modbot.runtime.pipeline import Pipeline
from modbot.runtime.reloading import Reloader
from modbot.runtime.upkeep import Upkeep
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
    """One process's bot, on any number of platforms. It hands each part what that part needs."""

    def __init__(self, config: Config, store: Store, clock: Clock) -> None:
        self.store = store
        self.clock = clock
        self.alerts = Alerts(clock)
        self.metrics = Metrics()
        backend = store.storage_backend
        self.platforms = Platforms(
            {name: spec.build(clock, backend) for name, spec in config.file.platforms.items()}
        )
        self._members = MemberCache(store, clock)
        self._communities = CommunityDirectory(config, store)
        self._recent = RecentMessages(store, self._communities, self._members)
        self._tidying = Tidying(store, clock, self._communities, self._recent)
        self._feedback = FeedbackCache(store)
        self._posts = PostQueue(store, clock, self.platforms, self._communities, self.alerts)
        services = BotServices(
            store, clock, self._communities, self._posts, self._case_requests, self.alerts
        )
        self._judge = Judge(clock, self.alerts.tell, store.vault.hash_key, services)
        self._image_judge = ImageJudge(self._judge, self.platforms.adapter_of, self._feedback.of)
        self._inputs = CaseInputFactory(clock, self._communities, self._members, self._judge)
        self._arrivals = Arrivals(
            store=self.store,
            clock=self.clock,
            platforms=self.platforms,
            communities=self._communities,
            members=self._members,
            judge=self._judge,
        )
        self._actions = ActionRegistry(clock, services, self.alerts.tell)
        self._actions.load(config.actions)
        self._features = Features(clock, self._communities, services, self.alerts)
        self._events, self._calls = self._build_feature_triggers()
        self._commands = CommandRegistry(plugin_commands(self._features, self._communities))
        self.operations = self._build_operations()
        self._scheduler, self._tidy_scheduler = self._build_schedulers()
        self._log = LogPoster(store, clock, self.platforms, self._communities, self.alerts)
        self._reminder = SetupReminder(clock, self._communities, self.platforms)
        self._intake = self._build_intake()
        self._hosts = {name: self._build_host(name) for name in self.platforms.adapters}
        self.upkeep = Upkeep(
            store=store,
            clock=clock,
            communities=self._communities,
            members=self._members,
            recent=self._recent,
            feedback=self._feedback,
            detectors=self._judge.detectors,
            usage=self._judge.chain.usage,
            alerts=self.alerts,
            metrics=self.metrics,
        )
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
            bot = cls(config, store, clock)
            exits.push_async_callback(bot._close)
            await until_available(bot.upkeep.tidy, clock, bot.alerts)
            await until_available(bot.upkeep.save_usage, clock, bot.alerts)
            await bot._listen(exits)
            yield bot

    @property
    def failed(self) -> bool:
        """Whether every adapter has given up."""
        return all(host.failed for host in self._hosts.values())

    async def run(self) -> None:
        """Moderate until `stop` is called, or every adapter has ended."""
        await self._intake.resume()
        reloader = Reloader(self.clock, self._communities, self._actions, self._judge, self.alerts)
        async with asyncio.TaskGroup() as group:
            work = [
                self._scheduler.run(),
                self._log.run(),
                self._tidy_scheduler.run(),
                self._calls.run(),
                self._posts.run(),
                self._connect(),
                self.upkeep.run(),
                reloader.run(),
                self._reminder.run(),
                self.alerts.relay(self._tell_operator),
            ]
            if peers := self.store.peers:
                sync = PeerSync(
                    self.store,
                    peers,
                    self._communities,
                    self._members,
                    self._feedback,
                    self._scheduler,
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
        for host in self._hosts.values():
            await host.settled.wait()

    async def handle(self, *events: Event) -> None:
        """Take in events as if an adapter had reported them."""
        await self._intake.handle(*events)

    async def idle(self) -> None:
        """Wait until every message taken in is judged, and nothing is due now."""
        await self._intake.idle()
        await self.upkeep.idle()
        await self._scheduler.idle()
        await self._features_idle()
        await self._log.post_due()
        await self._reminder.retry_due()
        await self._tidy_scheduler.idle()

    async def _features_idle(self) -> None:
        """Wait until features have heard all, and what they asked for is done."""
        if self._communities.config.features:
            await self._calls.idle()
            await self._scheduler.idle()
            while await self._events.idle():
                await self._scheduler.idle()
        await self._posts.post_due()

    def _case_requests(self) -> CaseRequests:
        recorder = CaseRecorder(self.store, self.platforms, self.metrics)
        return CaseRequests(
            self.platforms, self._communities, self._inputs, recorder, self._arrivals
        )

    def _build_feature_triggers(self) -> tuple[FeatureEvents, CallScheduler]:
        store, communities = self.store, self._communities
        queues = ListenerQueues(self._features, self.alerts)
        admissions = Admissions(store, self.clock, communities, self._inputs)
        calls = CallScheduler(
            store=store,
            clock=self.clock,
            platforms=self.platforms,
            communities=communities,
            features=self._features,
            alerts=self.alerts,
        )
        return FeatureEvents(store, self.clock, communities, queues, admissions, self.alerts), calls

    def _build_operations(self) -> Operations:
        store, clock, communities = self.store, self.clock, self._communities
        appeals = Appeals(store, clock, communities)
        reviews = Reviews(store, clock, communities, self._inputs)
        cleanup = Cleanup(
            store=store,
            clock=clock,
            communities=communities,
            platforms=self.platforms,
            inputs=self._inputs,
            image_judge=self._image_judge,
            recent=self._recent,
        )
        settings = SettingsControls(store, clock, communities)
        return Operations(
            actor=partial(Actor, self.platforms, communities),
            appeals=appeals,
            reviews=reviews,
            queue=ReviewQueue(store, reviews, appeals, cleanup),
            flags=Flags(store, clock, communities, self._inputs, self._image_judge),
            sanctions=Sanctions(store, communities, self.platforms, self._inputs),
            cleanup=cleanup,
            lookups=CaseLookups(store, clock),
            gate=GateControls(store, clock, communities, self._members),
            review_rooms=ReviewRooms(communities, self.platforms),
            log_rooms=LogRooms(store, clock, communities, self.platforms),
            settings=settings,
            settings_previews=SettingsPreviews(
                store, clock, communities, settings, self._feedback, self._judge
            ),
            reports=Reports(store, clock, communities, self.platforms),
            access=Access(store, clock, communities, self.platforms),
            sessions=Sessions(store, clock),
            dry_runs=DryRuns(clock, communities, self._feedback, self._judge),
        )

    def _build_schedulers(self) -> tuple[JobScheduler, TidyScheduler]:
        runner = JobRunner(
            store=self.store,
            clock=self.clock,
            platforms=self.platforms,
            communities=self._communities,
            recent=self._recent,
            actions=self._actions,
            alerts=self.alerts,
            metrics=self.metrics,
        )
        tidy = TidyScheduler(
            store=self.store,
            clock=self.clock,
            platforms=self.platforms,
            context_in=runner.context_in,
            alerts=self.alerts,
        )
        return JobScheduler(self.store, self.clock, self.platforms, runner, self.alerts), tidy

    def _build_intake(self) -> Intake:
        recorder = CaseRecorder(self.store, self.platforms, self.metrics)
        names = NameScreening(
            clock=self.clock,
            communities=self._communities,
            arrivals=self._arrivals,
            judge=self._judge.names,
            inputs=self._inputs,
            recorder=recorder,
            alerts=self.alerts,
        )
        pipeline = Pipeline(
            clock=self.clock,
            communities=self._communities,
            members=self._members,
            recent=self._recent,
            tidying=self._tidying,
            feedback=self._feedback,
            arrivals=self._arrivals,
            events=self._events,
            platform_acts=PlatformActs(self.store, self.clock, self._communities),
            reminder=self._reminder,
            names=names,
            judge=self._judge,
            inputs=self._inputs,
            recorder=recorder,
            alerts=self.alerts,
            metrics=self.metrics,
        )
        images = ImageQueue(
            store=self.store,
            clock=self.clock,
            communities=self._communities,
            members=self._members,
            image_judge=self._image_judge,
            inputs=self._inputs,
            recorder=recorder,
            alerts=self.alerts,
            metrics=self.metrics,
        )
        dispatcher = Dispatcher(
            commands=self._commands,
            operations=self.operations,
            tidying=self._tidying,
            clock=self.clock,
            platforms=self.platforms,
            communities=self._communities,
            alerts=self.alerts,
        )
        return Intake(
            store=self.store,
            clock=self.clock,
            platforms=self.platforms,
            pipeline=pipeline,
            images=images,
            dispatcher=dispatcher,
            alerts=self.alerts,
            metrics=self.metrics,
        )

    def _build_host(self, platform: str) -> AdapterHost:
        return AdapterHost(
            platform,
            clock=self.clock,
            platforms=self.platforms,
            commands=self._commands,
            intake=self._intake,
            scheduler=self._scheduler,
            features_idle=self._features_idle,
            alerts=self.alerts,
            metrics=self.metrics,
        )

    async def _listen(self, exits: contextlib.AsyncExitStack) -> None:
        """Open the ports that the config asks for."""
        file = self._communities.config.file
        if where := file.monitoring:
            app = monitoring_app(self.store, self.clock, self.platforms, self.metrics)
            await exits.enter_async_context(listen(app, where.host, where.port, name="monitoring"))
        if settings := file.dashboard:
            from modbot.web.dashboard.app import Dashboard  # Only a bot that has one loads it.

            site = Dashboard(settings, self.operations, self.clock, self._communities, self.alerts)
            await exits.enter_async_context(site.listen())
        if page := file.verification:
            app = VerificationApp(page, self.store, self.clock, self._communities, self.alerts).app
            await exits.enter_async_context(listen(app, page.host, page.port, name="verification"))

    async def _connect(self) -> None:
        async with asyncio.TaskGroup() as group:
            for host in self._hosts.values():
                group.create_task(host.run())
        self.stop()

    async def _tell_operator(self, lines: list[Line]) -> None:
        if (address := self._communities.config.file.operator_room) is None:
            return
        platform, _, room = self._communities.current(address).partition(":")
        if platform not in self._hosts:
            raise Refused(f"the bot does not run on {platform}.")
        await self._hosts[platform].settled.wait()
        if platform not in self.platforms.connected:
            raise Unavailable(f"{platform} is not connected.")
        await self.platforms.adapters[platform].post(room, Card(lines=tuple(lines)))

    async def _close(self) -> None:
        await self._intake.close()
        await self._events.close()
        self._image_judge.close()
        await self._judge.aclose()
        with contextlib.suppress(Unavailable):
            await self._members.save_activity()
            await self._recent.save()
            await self.upkeep.save_usage()
        await self._actions.aclose()
        await self._features.aclose()
        for adapter in self.platforms.adapters.values():
            await adapter.close()
