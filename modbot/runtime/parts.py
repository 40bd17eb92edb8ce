"""The wiring of the bot."""

from functools import partial

from modbot.clock import Clock
from modbot.commands.dispatch import Dispatcher
from modbot.commands.plugin_commands import plugin_commands
from modbot.commands.registry import CommandRegistry
from modbot.config.config import Config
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
from modbot.moderation.state.platforms import Platforms
from modbot.moderation.state.recent_messages import RecentMessages
from modbot.moderation.tidying import Tidying
from modbot.runtime.adapter_host import AdapterHost
from modbot.runtime.image_queue import ImageQueue
from modbot.runtime.intake import Intake
from modbot.runtime.name_screening import NameScreening
from modbot.runtime.pipeline import Pipeline
from modbot.runtime.upkeep import Upkeep
from modbot.store.store import Store


class Parts:
    """Every part of one bot, each handed the others that it needs."""

    def __init__(self, config: Config, store: Store, clock: Clock) -> None:
        self.store = store
        self.clock = clock
        self.alerts = Alerts(clock)
        self.metrics = Metrics()
        backend = store.storage_backend
        self.platforms = Platforms(
            {name: spec.build(clock, backend) for name, spec in config.file.platforms.items()}
        )
        self.members = MemberCache(store, clock)
        self.communities = CommunityDirectory(config, store)
        self.recent = RecentMessages(store, self.communities, self.members)
        self._tidying = Tidying(store, clock, self.communities, self.recent)
        self.feedback = FeedbackCache(store)
        self.posts = PostQueue(store, clock, self.platforms, self.communities, self.alerts)
        services = BotServices(
            store, clock, self.communities, self.posts, self._case_requests, self.alerts
        )
        self.judge = Judge(clock, self.alerts.tell, store.vault.hash_key, services)
        self.image_judge = ImageJudge(self.judge, self.platforms.adapter_of, self.feedback.of)
        self._inputs = CaseInputFactory(clock, self.communities, self.members, self.judge)
        self._recorder = CaseRecorder(store, self.platforms, self.metrics)
        self._arrivals = Arrivals(
            store=self.store,
            clock=self.clock,
            platforms=self.platforms,
            communities=self.communities,
            members=self.members,
            judge=self.judge,
        )
        self.actions = ActionRegistry(clock, services, self.alerts.tell)
        self.actions.load(config.actions)
        self.features = Features(clock, self.communities, services, self.alerts)
        self.events, self.calls = self._build_feature_triggers()
        self._commands = CommandRegistry(plugin_commands(self.features, self.communities))
        self.operations = self._build_operations()
        self.scheduler, self.tidy_scheduler = self._build_schedulers()
        self.log = LogPoster(store, clock, self.platforms, self.communities, self.alerts)
        self.reminder = SetupReminder(clock, self.communities, self.platforms)
        self.intake = self._build_intake()
        self.hosts = {name: self._build_host(name) for name in self.platforms.adapters}
        self.upkeep = Upkeep(
            store=store,
            clock=clock,
            communities=self.communities,
            members=self.members,
            recent=self.recent,
            feedback=self.feedback,
            detectors=self.judge.detectors,
            usage=self.judge.chain.usage,
            alerts=self.alerts,
            metrics=self.metrics,
        )

    async def features_idle(self) -> None:
        """Wait until features have heard all, and what they asked for is done."""
        if self.communities.config.features:
            await self.calls.idle()
            await self.scheduler.idle()
            while await self.events.idle():
                await self.scheduler.idle()
        await self.posts.post_due()

    def _case_requests(self) -> CaseRequests:
        return CaseRequests(
            self.platforms, self.communities, self._inputs, self._recorder, self._arrivals
        )

    def _build_feature_triggers(self) -> tuple[FeatureEvents, CallScheduler]:
        store, communities = self.store, self.communities
        queues = ListenerQueues(self.features, self.alerts)
        admissions = Admissions(store, self.clock, communities, self._inputs)
        calls = CallScheduler(
            store=store,
            clock=self.clock,
            platforms=self.platforms,
            communities=communities,
            features=self.features,
            alerts=self.alerts,
        )
        return FeatureEvents(store, self.clock, communities, queues, admissions, self.alerts), calls

    def _build_operations(self) -> Operations:
        store, clock, communities = self.store, self.clock, self.communities
        appeals = Appeals(store, clock, communities)
        reviews = Reviews(store, clock, communities, self._inputs)
        cleanup = Cleanup(
            store=store,
            clock=clock,
            communities=communities,
            platforms=self.platforms,
            inputs=self._inputs,
            image_judge=self.image_judge,
            recent=self.recent,
        )
        settings = SettingsControls(store, clock, communities)
        return Operations(
            actor=partial(Actor, self.platforms, communities),
            appeals=appeals,
            reviews=reviews,
            queue=ReviewQueue(store, reviews, appeals, cleanup),
            flags=Flags(store, clock, communities, self._inputs, self.image_judge),
            sanctions=Sanctions(store, communities, self.platforms, self._inputs),
            cleanup=cleanup,
            lookups=CaseLookups(store, clock),
            gate=GateControls(store, clock, communities, self.members),
            review_rooms=ReviewRooms(communities, self.platforms),
            log_rooms=LogRooms(store, clock, communities, self.platforms),
            settings=settings,
            settings_previews=SettingsPreviews(
                store, clock, communities, settings, self.feedback, self.judge
            ),
            reports=Reports(store, clock, communities, self.platforms),
            access=Access(store, clock, communities, self.platforms),
            sessions=Sessions(store, clock),
            dry_runs=DryRuns(clock, communities, self.feedback, self.judge),
        )

    def _build_schedulers(self) -> tuple[JobScheduler, TidyScheduler]:
        runner = JobRunner(
            store=self.store,
            clock=self.clock,
            platforms=self.platforms,
            communities=self.communities,
            recent=self.recent,
            actions=self.actions,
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
        names = NameScreening(
            clock=self.clock,
            communities=self.communities,
            arrivals=self._arrivals,
            judge=self.judge.names,
            inputs=self._inputs,
            recorder=self._recorder,
            alerts=self.alerts,
        )
        pipeline = Pipeline(
            clock=self.clock,
            communities=self.communities,
            members=self.members,
            recent=self.recent,
            tidying=self._tidying,
            feedback=self.feedback,
            arrivals=self._arrivals,
            events=self.events,
            platform_acts=PlatformActs(self.store, self.clock, self.communities),
            reminder=self.reminder,
            names=names,
            judge=self.judge,
            inputs=self._inputs,
            recorder=self._recorder,
            alerts=self.alerts,
            metrics=self.metrics,
        )
        images = ImageQueue(
            store=self.store,
            clock=self.clock,
            communities=self.communities,
            members=self.members,
            image_judge=self.image_judge,
            inputs=self._inputs,
            recorder=self._recorder,
            alerts=self.alerts,
            metrics=self.metrics,
        )
        dispatcher = Dispatcher(
            commands=self._commands,
            operations=self.operations,
            tidying=self._tidying,
            clock=self.clock,
            platforms=self.platforms,
            communities=self.communities,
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
            intake=self.intake,
            scheduler=self.scheduler,
            features_idle=self.features_idle,
            alerts=self.alerts,
            metrics=self.metrics,
        )
