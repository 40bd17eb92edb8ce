"""The shared parts, handed as one to the pipeline and the actions."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.moderation.state.member_cache import MemberCache
from modbot.moderation.state.metrics import Metrics
from modbot.plugins.adapter import Adapter
from modbot.store.store import Store
from modbot.values.chat import platform_of

T = TypeVar("T")

_LONGEST_PAUSE = 15


@dataclass(frozen=True, slots=True, kw_only=True)
class Services:
    """One of each, for as long as the bot runs."""

    clock: Clock
    store: Store
    adapters: Mapping[str, Adapter[Any]]
    communities: CommunityDirectory
    standings: MemberCache
    lessons: FeedbackCache
    alerts: Alerts
    metrics: Metrics
    connected: set[str]
    """The platforms that can be acted on right now."""
    verification_url: str | None
    """As at the start, since the page is served only from then."""

    def adapter(self, community: str) -> Adapter[Any]:
        return self.adapters[platform_of(community)]

    def serves(self, community: str) -> bool:
        """Whether the community is this process's to act in."""
        adapter = self.adapters.get(platform_of(community))
        return adapter is not None and adapter.serves(community)

    def can_act_in(self, community: str) -> bool:
        return platform_of(community) in self.connected and self.serves(community)

    async def persist(self, step: Callable[[], Awaitable[T]]) -> T:
        """Try for as long as the database, or a platform that must be asked, is unavailable."""
        pause = 1
        while True:
            try:
                return await step()
            except Unavailable as error:
                self.alerts.tell(str(error))
                await self.clock.sleep(error.retry_after or pause)
                pause = min(2 * pause, _LONGEST_PAUSE)
