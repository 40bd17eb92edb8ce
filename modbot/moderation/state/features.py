"""The features of a running bot, and the one way to call a function of theirs."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from typing import Any, TypeVar

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.errors import Unavailable, describe
from modbot.judging.plugin_instances import PluginInstances
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.plugins.context import Context
from modbot.plugins.feature import Feature
from modbot.plugins.storage import StorageBackend
from modbot.plugins.tracebacks import show_traceback
from modbot.values.chat import Community

T = TypeVar("T")

LONGEST_CALL = 30.0  # Seconds.


class FeatureFailed(Unavailable):
    """The error for a feature's function that raised or hung. The operator has been told."""


class Features:
    """The finder and caller of the features that are on in a community."""

    def __init__(
        self, clock: Clock, communities: CommunityDirectory, backend: StorageBackend, alerts: Alerts
    ) -> None:
        self._communities = communities
        self._alerts = alerts
        self._instances = PluginInstances[Feature](clock, backend, alerts.tell)
        self._config = communities.config

    def on_in(self, community: str, rooms: Sequence[str] = ()) -> Sequence[PluginSpec]:
        """Those that are switched on there. A spec's `plugin` is a `Feature` class."""
        communities = self._communities
        is_moderated = communities.is_moderated(communities.current(community))
        return communities.scope(community, rooms).features if is_moderated else ()

    async def call(
        self, spec: PluginSpec, community: str, work: Callable[[Context[Any]], Awaitable[T]]
    ) -> T:
        """Run `work` with the feature's context, for a bounded time. Raises `FeatureFailed`."""
        communities = self._communities
        if self._config is not communities.config:
            self._config = communities.config
            self._instances.keep_only(self._config.features)
        community = communities.current(community)
        plugin = self._instances.acquire(spec)
        where = Community(id=community, name=communities.name(community))
        context = plugin.context(where, language=communities.scope(community).words.language)
        limit = asyncio.timeout(LONGEST_CALL)
        try:
            async with limit:
                return await work(context)
        except (KeyboardInterrupt, GeneratorExit):
            raise
        except BaseException as error:  # Any that got through would end the feature's queue.
            if (task := asyncio.current_task()) and task.cancelling():
                raise
            show_traceback(error)
            hung = f"it did not end within {LONGEST_CALL:g} seconds"
            cause = hung if limit.expired() else describe(error)
            problem = f"The feature {spec.name} failed: {cause}"
            self._alerts.tell(problem)
            raise FeatureFailed(problem) from error
        finally:
            self._instances.release(spec)

    async def aclose(self) -> None:
        await self._instances.aclose()
