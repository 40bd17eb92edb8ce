"""The queues in which events wait for the features that listen to them."""

import asyncio
import contextlib
from collections import Counter, deque
from collections.abc import Sequence
from functools import partial

from modbot.config.plugin_specs import PluginSpec
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.features import FeatureFailed, Features
from modbot.plugins.triggers import Heard, Listener
from modbot.values.chat import Message
from modbot.values.feature_events import Banned, Unbanned

MOST_IN_A_QUEUE = 1000
_MOST_FOR_A_FEATURE = 20_000

_QueueName = tuple[str, str, bool]
"""The feature, the community, and whether it is for messages, which must not crowd out a ban."""
_Delivery = tuple[PluginSpec, Listener, Heard, asyncio.Future[None]]


class ListenerQueues:
    """A bounded queue for each feature in each community. None of them waits for another."""

    def __init__(self, features: Features, alerts: Alerts) -> None:
        self._features = features
        self._alerts = alerts
        self._queues: dict[_QueueName, deque[_Delivery]] = {}
        self._sizes: Counter[tuple[str, bool]] = Counter()
        self.tasks: set[asyncio.Task[None]] = set()

    def listeners(
        self, community: str, event: type, rooms: Sequence[str] = ()
    ) -> list[tuple[PluginSpec, Listener]]:
        return [
            (spec, listener)
            for spec in self._features.on_in(community, rooms)
            for listener in spec.plugin.handlers_of(Listener)
            if listener.event is event
        ]

    def put(
        self, community: str, event: Heard, rooms: Sequence[str] = ()
    ) -> list[asyncio.Future[None]]:
        """Queue the event. Each future is done once one listener has heard it."""
        heard = []
        is_message = isinstance(event, Message)
        # These come at a moderator's pace, and to miss one would leave a shared ban in force.
        may_be_missed = not isinstance(event, Banned | Unbanned)
        for spec, listener in self.listeners(community, type(event), rooms):
            name = spec.name, community, is_message
            if may_be_missed and (
                len(self._queues.get(name, ())) >= MOST_IN_A_QUEUE
                or self._sizes[spec.name, is_message] >= _MOST_FOR_A_FEATURE
            ):
                self._alerts.tell(f"The feature {spec.name} is too slow, and misses events.")
                continue
            if name not in self._queues:
                self._queues[name] = deque()
                task = asyncio.create_task(self._deliver(name))
                self.tasks.add(task)
                task.add_done_callback(self.tasks.discard)
            heard.append(asyncio.get_running_loop().create_future())
            self._queues[name].append((spec, listener, event, heard[-1]))
            self._sizes[spec.name, is_message] += 1
        return heard

    async def _deliver(self, name: _QueueName) -> None:
        feature, community, is_message = name
        queue = self._queues[name]
        while queue:
            spec, listener, event, heard = queue.popleft()
            self._sizes[feature, is_message] -= 1
            with contextlib.suppress(FeatureFailed):
                await self._features.call(spec, community, partial(listener.function, event))
            heard.set_result(None)
            await asyncio.sleep(0)  # A listener that never awaits must still let others run.
        del self._queues[name]
