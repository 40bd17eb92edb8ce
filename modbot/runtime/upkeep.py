"""The periodic work that no event asks for."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import timedelta

from modbot.clock import Clock
from modbot.errors import Unavailable
from modbot.judging.detector_runner import DetectorRunner
from modbot.judging.usage import ProviderUsage
from modbot.moderation.cases.expiry import close_old_reviews
from modbot.moderation.gate.release import release_where_gate_is_off
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.feedback_cache import FeedbackCache
from modbot.moderation.state.member_cache import MemberCache
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.recent_messages import RecentMessages
from modbot.store.store import Store, Transaction

_TIDY_EVERY = 60  # Seconds.
_SAVE_ACTIVITY_EVERY = 2
_NOTICE_ERASURES_EVERY = 1
_EXPIRE_MEMBERS_EVERY = timedelta(days=1)  # It reads every member's row.


class Upkeep:
    """The loops that save what is counted in memory, and erase what has expired."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        members: MemberCache,
        recent: RecentMessages,
        feedback: FeedbackCache,
        detectors: DetectorRunner,
        usage: ProviderUsage,
        alerts: Alerts,
        metrics: Metrics,
    ) -> None:
        self._store = store
        self._clock = clock
        self._communities = communities
        self._members = members
        self._recent = recent
        self._feedback = feedback
        self._detectors = detectors
        self._usage = usage
        self._alerts = alerts
        self._metrics = metrics
        self._reviews_closed_at = clock.now()
        self._members_expire_at = clock.now()

    async def run(self) -> None:
        await asyncio.gather(
            self._every(_TIDY_EVERY, self.save_usage, self.tidy),
            self._every(_SAVE_ACTIVITY_EVERY, self._members.save_activity, self._recent.save),
            self._every(_NOTICE_ERASURES_EVERY, self._drop_forgotten),
        )

    async def tidy(self) -> None:
        """Erase what has expired, notice what another process changed, and follow `gate: off`."""
        now, retention = self._clock.now(), self._communities.config.file.retention
        await self._drop_forgotten()
        await self._close_old_reviews()
        while await self._store.write(lambda tx: tx.erasure.expire(now, retention)):
            pass  # Each step is a commit of its own, so that other writes get their turn.
        while await self._store.write(lambda tx: tx.recent_messages.expire(now)):
            pass
        if now >= self._members_expire_at:
            await self._members.save_activity()
            while await self._store.write(lambda tx: tx.erasure.expire_members(now)):
                pass
            self._members_expire_at = now + _EXPIRE_MEMBERS_EVERY
        await self._communities.refresh()
        await self._feedback.refresh()
        while await self._store.write(
            lambda tx: release_where_gate_is_off(tx, self._communities, now)
        ):
            pass

    async def idle(self) -> None:
        """Catch up with `forget`, and with old reviews, as after a test's clock has skipped."""
        await self._drop_forgotten()
        if (self._clock.now() - self._reviews_closed_at).total_seconds() > _TIDY_EVERY:
            await self._close_old_reviews()

    async def _drop_forgotten(self) -> None:
        """Follow `modbot forget`, which runs in a process of its own."""
        if accounts := await self._members.drop_forgotten():
            self._recent.drop(accounts)
            for account in accounts:
                platform, _, member = account.partition(":")
                self._detectors.forget(platform, member)
            # As a commit, so that the feedback is read again and the job that frees them starts.
            await self._store.write(_note_erasure)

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


async def _note_erasure(tx: Transaction) -> None:
    tx.changes.feedback = tx.changes.jobs = True
