"""The periodic work that no event asks for."""

import asyncio
from collections.abc import Awaitable, Callable

from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.judging.usage import ProviderUsage
from modbot.moderation.cases.expiry import close_old_reviews
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.moderation.state.member_cache import MemberCache
from modbot.moderation.state.metrics import Metrics
from modbot.store.store import Store, Transaction

_TIDY_EVERY = 60  # Seconds.
_SAVE_ACTIVITY_EVERY = 2


class Upkeep:
    """The loops that save what is counted in memory, and erase what has expired."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        members: MemberCache,
        feedback: FeedbackCache,
        usage: ProviderUsage,
        alerts: Alerts,
        metrics: Metrics,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._members = members
        self._feedback = feedback
        self._usage = usage
        self._alerts = alerts
        self._metrics = metrics
        self._reviews_closed_at = clock.now()

    async def run(self) -> None:
        await asyncio.gather(
            self._every(_TIDY_EVERY, self.save_usage, self.tidy),
            self._every(_SAVE_ACTIVITY_EVERY, self._members.save_activity),
        )

    async def tidy(self) -> None:
        """Erase what has expired, and notice what another process, such as `forget`, changed."""
        now, retention = self._clock.now(), self._communities.config.file.retention
        await self._close_old_reviews()
        while await self._store.write(lambda tx: tx.erasure.expire(now, retention)):
            pass  # Each step is a commit of its own, so that other writes get their turn.
        await self._communities.refresh()
        await self._feedback.refresh()

    async def idle(self) -> None:
        """Close old reviews now if that is overdue, as after a test's clock has skipped."""
        if (self._clock.now() - self._reviews_closed_at).total_seconds() > _TIDY_EVERY:
            await self._close_old_reviews()

    async def _close_old_reviews(self) -> None:
        now = self._clock.now()
        while await self._store.write(lambda tx: close_old_reviews(tx, now)):
            pass
        self._reviews_closed_at = now

    async def save_usage(self) -> None:
        counts, today = self._usage.unsaved.copy(), self._usage.today

        async def change(tx: Transaction) -> dict[tuple[str, str, str], int]:
            await tx.usage.add(counts)
            return await tx.usage.on(today)

        self._usage.saved(counts, await self._store.write(change))
        for (_, provider, kind), count in counts.items():
            if kind in ("calls", "failures", "skipped"):
                self._metrics.providers.labels(provider, kind).inc(count)

    async def _every(self, seconds: int, *steps: Callable[[], Awaitable[None]]) -> None:
        while True:
            await self._clock.sleep(seconds)
            try:
                for step in steps:
                    await step()
            except Unavailable as error:
                self._alerts.tell(str(error))
