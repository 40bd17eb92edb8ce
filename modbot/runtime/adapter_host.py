"""Keeps one adapter running, apart from the others."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Sequence
from datetime import timedelta

from modbot.backoff import Backoff
from modbot.clock import Clock
from modbot.commands.registry import CommandRegistry
from modbot.errors import SetupError, describe
from modbot.moderation.jobs.scheduler import JobScheduler
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.platforms import Platforms
from modbot.plugins.optional_methods import describe_left_out
from modbot.runtime.intake import Intake
from modbot.values.commands import Command
from modbot.values.events import Event

log = logging.getLogger(__name__)

# Discord resets a token after 1,000 logins in a day; this allows fewer than 300.
_BACKOFF = Backoff(longest=300)
_STEADY_AFTER = timedelta(minutes=10)


class AdapterHost:
    """The `Host` of one adapter."""

    def __init__(
        self,
        name: str,
        *,
        clock: Clock,
        platforms: Platforms,
        commands: CommandRegistry,
        intake: Intake,
        scheduler: JobScheduler,
        features_idle: Callable[[], Awaitable[None]],
        alerts: Alerts,
        metrics: Metrics,
    ) -> None:
        self._clock = clock
        self._platforms = platforms
        self._commands = commands
        self._intake = intake
        self._scheduler = scheduler
        self._features_idle = features_idle
        self._alerts = alerts
        self._metrics = metrics
        self._name = name
        self.failed = False
        self.settled = asyncio.Event()
        """Set once the adapter has connected or given up."""

    @property
    def commands(self) -> Sequence[Command]:
        return self._commands.declarations

    def connected(self) -> None:
        if self._name not in self._platforms.connected:
            log.info("Connected to %s.", self._name)
        self._platforms.connected.add(self._name)
        adapter = self._platforms.adapters[self._name]
        if not self.settled.is_set() and (limits := describe_left_out(self._name, adapter)):
            self.alert(limits)
        self.settled.set()
        self._intake.connected(self._name)
        self._scheduler.wake()

    def report_connection(self, *, up: bool, name: str = "") -> None:
        down_since = self._platforms.down_since[self._name]
        if up:
            down_since.pop(name, None)
        else:
            down_since.setdefault(name, self._clock.now())

    async def handle(self, *events: Event) -> None:
        await self._intake.handle(*events)

    async def idle(self) -> None:
        await self._intake.idle()
        await self._scheduler.idle()
        await self._features_idle()

    def dropped(self, cause: str, count: int = 1) -> None:
        self._metrics.dropped.labels(self._name, cause).inc(count)
        self.alert(f"Some events on {self._name} went unjudged ({cause}); /metrics counts them.")

    def alert(self, problem: str) -> None:
        self._alerts.tell(problem)

    async def run(self) -> None:
        """Return when the adapter has finished, or needs the operator."""
        clock, failures = self._clock, 0
        while True:
            started = clock.now()
            try:
                await self._platforms.adapters[self._name].run(self)
                return
            except SetupError as error:
                self.alert(str(error))
                self.failed = True
                self.settled.set()
                return
            except Exception as error:
                cause = describe(error)
                self.alert(f"The connection to {self._name} failed, and is tried again: {cause}")
            finally:
                self._platforms.connected.discard(self._name)
                self._platforms.down_since[self._name].clear()
            failures = 1 if clock.now() - started > _STEADY_AFTER else failures + 1
            await clock.sleep(_BACKOFF.after(failures))
