"""Makes features' calls that are due: those of `@every`, and those that they have stored."""

import asyncio
import contextlib
import json
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.errors import Unavailable, describe
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.features import LONGEST_CALL, FeatureFailed, Features
from modbot.moderation.state.platforms import Platforms
from modbot.plugins.triggers import Repeating
from modbot.store.changes import Changes
from modbot.store.plugin_calls import REPEATING, PluginCall
from modbot.store.store import Store, Transaction
from modbot.values.sanctions import FOREVER

_LOOK_EVERY = timedelta(seconds=1)
_LOOK_FOR_OTHERS = timedelta(seconds=5)
_TRY_AGAIN = timedelta(seconds=2 * LONGEST_CALL)
_REST_IF_LEFT = timedelta(minutes=5)
"""Before asking again whether the bot is back in a community, which may take an API call."""
_MOST_OF_A_FEATURE = 20

_Owner = tuple[str, str]
"""A community, and the name of a feature."""


class CallScheduler:
    """The loop that makes due calls, one at a time for each feature in each community.

    A call's time moves on in the transaction that takes it, so only one process gets it.
    """

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        platforms: Platforms,
        communities: CommunityDirectory,
        features: Features,
        alerts: Alerts,
    ) -> None:
        self._store = store
        self._clock = clock
        self._platforms = platforms
        self._communities = communities
        self._features = features
        self._alerts = alerts
        self._planned_for: object = None
        self._earliest: dict[_Owner, datetime] = {}
        self._read_at: datetime | None = None
        """None once `_earliest` is out of date."""
        self._running: dict[_Owner, asyncio.Task[None]] = {}
        self._due_at: dict[_Owner, datetime] = {}
        """Of each call that is running."""
        self._looking = asyncio.Lock()
        self._wake = asyncio.Event()
        store.after_commit(self._follow)

    async def run(self) -> None:
        try:
            while True:
                self._wake.clear()
                try:
                    pause = await self._start_due()
                except Unavailable as error:
                    self._alerts.tell(str(error))
                    self._planned_for, self._read_at, pause = None, None, _LOOK_EVERY
                await self._clock.sleep_unless(self._wake, pause.total_seconds())
        finally:
            for task in self._running.values():
                task.cancel()
            await asyncio.gather(*self._running.values(), return_exceptions=True)

    async def idle(self) -> None:
        """Make the calls that are due by now."""
        now = self._clock.now()
        while True:
            await self._start_due(by=now)
            late = [task for owner, task in self._running.items() if self._due_at[owner] <= now]
            if late:
                await asyncio.wait(late)
            elif self._read_at or not self._communities.config.features:
                return

    async def _follow(self, changes: Changes) -> None:
        if changes.communities and self._communities.config.features:
            self._planned_for = None
        if changes.plugin_calls:
            self._read_at = None
            self._wake.set()

    async def _start_due(self, by: datetime | None = None) -> timedelta:
        """Returns how long to wait before the next look."""
        communities = self._communities
        if not communities.config.features:
            return _LOOK_EVERY
        async with self._looking:
            state = communities.config, len(communities.known), set(self._platforms.connected)
            if state != self._planned_for:
                self._planned_for = state
                await self._plan()
            now, read_at = self._clock.now(), self._read_at
            if read_at is None or (self._store.peers and now - read_at > _LOOK_FOR_OTHERS):
                self._read_at = now
                self._earliest = await self._store.read(lambda tx: tx.plugin_calls.earliest())
        busy = Counter(feature for _, feature in self._running)
        for owner, due_at in sorted(self._earliest.items(), key=lambda item: item[1]):
            if due_at > (by or now):
                return min(_LOOK_EVERY, due_at - now)
            community, feature = owner
            is_free = owner not in self._running and busy[feature] < _MOST_OF_A_FEATURE
            if is_free and self._platforms.can_act_in(community):
                busy[feature] += 1
                self._due_at[owner] = due_at
                self._running[owner] = asyncio.create_task(self._work(community, feature))
        return _LOOK_EVERY

    async def _plan(self) -> None:
        """Store a first call for each timer that has none. The others keep their time."""
        communities, now = self._communities, self._clock.now()
        wanted = [
            PluginCall(
                community=community,
                plugin=spec.name,
                key=REPEATING + timer.function.__name__,
                function=timer.function.__name__,
                due_at=now + timer.interval,
            )
            for community in communities.known
            if communities.current(community) == community and self._platforms.serves(community)
            for spec in self._features.on_in(community)
            for timer in spec.plugin.handlers_of(Repeating)
        ]

        async def change(tx: Transaction) -> None:
            stored = {replace(x, due_at=now): x.due_at for x in await tx.plugin_calls.repeating()}
            # One that is further off than its interval has been given a shorter one.
            new = [x for x in wanted if stored.get(replace(x, due_at=now), FOREVER) > x.due_at]
            await tx.plugin_calls.put(*new)

        if wanted:
            await self._store.write(change)

    async def _work(self, community: str, feature: str) -> None:
        try:
            await self._call_first(community, feature)
        except Exception as error:
            self._alerts.tell(f"A call of the feature {feature} is put off: {describe(error)}")
            await self._clock.sleep(_LOOK_EVERY.total_seconds())
        finally:
            del self._running[community, feature], self._due_at[community, feature]
            self._read_at = None
            self._wake.set()

    async def _call_first(self, community: str, feature: str) -> None:
        spec, now = self._spec(community, feature), self._clock.now()
        timers = spec.plugin.handlers_of(Repeating) if spec else []
        by_key = {REPEATING + timer.function.__name__: timer for timer in timers}

        async def take(tx: Transaction) -> PluginCall | None:
            if call := await tx.plugin_calls.first_due(community, feature, now):
                timer = by_key.get(call.key)
                again = _next(call.due_at, timer.interval, now) if timer else now + _TRY_AGAIN
                await tx.plugin_calls.postpone(call, again)
            return call

        if (call := await self._store.write(take)) is None:
            return
        if spec and call.key in by_key:
            await self._repeat(spec, call, by_key[call.key])
        elif not spec or call.key.startswith(REPEATING) or await self._has_ended(spec, call):
            await self._store.write(lambda tx: tx.plugin_calls.drop([call]))

    async def _repeat(self, spec: PluginSpec, call: PluginCall, timer: Repeating) -> None:
        has_left = False
        with contextlib.suppress(Unavailable):  # An outage is no reason to miss a call.
            has_left = await self._platforms.adapter_of(call.community).has_left(call.community)
        if has_left:
            again = _next(call.due_at, timer.interval, self._clock.now() + _REST_IF_LEFT)
            await self._store.write(lambda tx: tx.plugin_calls.postpone(call, again))
            return
        with contextlib.suppress(FeatureFailed):
            await self._features.call(spec, call.community, timer.function)

    async def _has_ended(self, spec: PluginSpec, call: PluginCall) -> bool:
        """Make a stored call. False if it asks for another try."""
        function = spec.plugin.function_named(call.function)
        if function is None or call.data is None:
            self._alerts.tell(f"The feature {spec.name} has lost a call of {call.function}.")
            return True
        try:
            await self._features.call(
                spec, call.community, partial(function, json.loads(call.data))
            )
        except FeatureFailed as failure:
            return not isinstance(failure.__cause__, Unavailable)
        return True

    def _spec(self, community: str, feature: str) -> PluginSpec | None:
        """As the community has it or, if it is on only in some rooms, as the first of those."""
        places = [(), *((room,) for room in self._communities.configured_rooms(community))]
        specs = (spec for rooms in places for spec in self._features.on_in(community, rooms))
        return next((spec for spec in specs if spec.name == feature), None)


def _next(due_at: datetime, interval: timedelta, now: datetime) -> datetime:
    """The first time on the timer's own rhythm that is still to come."""
    return due_at + interval * ((now - due_at) // interval + 1)
