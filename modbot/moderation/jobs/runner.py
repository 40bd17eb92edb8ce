"""Runs one batch of jobs, and records what really happened or when to try again."""

import asyncio
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from modbot.backoff import Backoff
from modbot.clock import Clock
from modbot.errors import LeftOut, Refused, Unavailable, describe
from modbot.moderation.actions.base import Action, DueJob, JobContext, Outcome
from modbot.moderation.jobs.registry import ActionRegistry
from modbot.moderation.log_room.entries import log_jobs
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.outages import until_available
from modbot.moderation.state.platforms import Platforms
from modbot.moderation.state.recent_messages import RecentMessages
from modbot.plugins.tracebacks import show_traceback
from modbot.store.changes import CaseStep
from modbot.store.store import Store, Transaction, TransactionBody
from modbot.values.job_kinds import LIFTED_BY, REPORT_FAILURE, Lane
from modbot.values.new_job import new_job

_BACKOFF = Backoff(longest=300)
_LONGEST_CALL = 120  # Seconds.


class JobRunner:
    """The one caller of actions. Whatever an action raises becomes an outcome or a retry."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        platforms: Platforms,
        communities: CommunityDirectory,
        recent: RecentMessages,
        actions: ActionRegistry,
        alerts: Alerts,
        metrics: Metrics,
    ) -> None:
        self._store = store
        self._clock = clock
        self._platforms = platforms
        self._communities = communities
        self._recent = recent
        self._actions = actions
        self._alerts = alerts
        self._metrics = metrics

    def most_at_once(self, name: str) -> int:
        action = self._actions.get(name)
        return action.most_at_once if action else 1

    def context_in(self, community: str) -> JobContext:
        adapter = self._platforms.adapter_of(community)
        return JobContext(adapter, self._store, self._communities, self._clock, self._recent)

    async def attempt(self, waiting: Sequence[DueJob]) -> float:
        """Run one batch and record its outcome. Returns the seconds for the lane to pause."""
        first, batch = waiting[0], waiting[:1]
        kind = first.job.kind
        if self._is_shadowed(first):
            await self._finish(batch, Outcome("shadow"))
            return 0
        try:
            if (action := self._actions.get(kind.name)) is None:
                raise Refused(f"The action {kind} is no longer installed.")
            if not (batch := await self._choose_batch(action, waiting)):
                return 0
            context = self.context_in(first.case.community)
            async with asyncio.timeout(_LONGEST_CALL):
                with self._actions.in_use(kind.name):
                    outcome = await action.perform(batch, context)
        except Refused as refusal:
            # The operator has been told at the start what the adapter leaves out.
            outcome = self._failure(first, str(refusal), alerts=not isinstance(refusal, LeftOut))
        except (Exception, SystemExit) as error:
            if not isinstance(error, Unavailable):
                show_traceback(error)
                self._alerts.tell(f"The action {kind} failed: {describe(error)}")
            if not first.is_last_try:
                return await self._postpone(batch, error)
            outcome = self._failure(first, describe(error))
        if until := outcome.again_at:
            numbers, detail = [due.job.id for due in batch], outcome.detail
            await self._record(lambda tx: tx.jobs.postpone(numbers, until, detail, counts=False))
            return 0
        for due in batch:
            if cause := outcome.refused.get(due.job.id):
                await self._finish([due], self._failure(due, cause))
        if rest := [due for due in batch if due.job.id not in outcome.refused]:
            await self._finish(rest, outcome)
        return outcome.pause

    async def _choose_batch(
        self, action: Action[Any], waiting: Sequence[DueJob]
    ) -> Sequence[DueJob]:
        """Empty if one of its jobs was cancelled meanwhile."""
        if not action.shares_a_post:
            return action.choose_batch(waiting)
        first = waiting[0].job
        alike = [due for due in waiting if due.job.target == first.target]
        if first.target:
            return alike
        batch = action.choose_batch(alike)
        numbers = [due.job.id for due in batch]
        marked = await self._store.write(lambda tx: tx.jobs.set_target(numbers, str(first.id)))
        return batch if marked == len(batch) else ()

    def _failure(self, due: DueJob, cause: str, *, alerts: bool = True) -> Outcome:
        kind = due.job.kind
        if alerts:
            self._alerts.tell(f"In {due.case.community}, {kind} failed. {cause}")
        report = new_job(REPORT_FAILURE, due.case, target=kind.name)
        return Outcome("failed", cause, () if kind.uses_review_room else (report,))

    def _is_shadowed(self, due: DueJob) -> bool:
        """Turning shadow mode on also stops what the policy had already queued."""
        case = due.case
        return (
            due.job.kind.stops_in_shadow
            and not (case.made_by or case.decided_by)
            and self._communities.scope(case.community, case.scopes).policy.shadow
        )

    async def _finish(self, batch: Sequence[DueJob], outcome: Outcome) -> None:
        now = self._clock.now()

        async def change(tx: Transaction) -> None:
            await tx.jobs.finish([due.job.id for due in batch], outcome.status, outcome.detail)
            case, job = batch[0].case, batch[0].job
            await tx.jobs.add(case, outcome.then, now)
            tx.changes.case_steps += [CaseStep("ended", x.case.id, x.job.id) for x in batch]
            await log_jobs(tx, self._communities, batch, outcome.status, outcome.detail, now)
            # A sanction that is reported as failed must neither come later, nor stay because an
            # earlier try got through.
            lift = LIFTED_BY.get(job.order.name) if outcome.status == "failed" else None
            if lift and await tx.holds.shorten(job.id, now):
                await tx.jobs.add(case, [new_job(lift, case)], now)

        await self._record(change)
        self._metrics.actions.labels(batch[0].job.order.name, outcome.status).inc(len(batch))

    async def _postpone(self, batch: Sequence[DueJob], error: BaseException) -> float:
        asked = error.retry_after if isinstance(error, Unavailable) else None
        seconds = asked or _BACKOFF.after(batch[0].job.attempts + 1)
        until = self._clock.now() + timedelta(seconds=seconds)
        numbers, detail = [due.job.id for due in batch], describe(error)
        await self._record(lambda tx: tx.jobs.postpone(numbers, until, detail, counts=not asked))
        # A rate limit is no fault of these jobs, and holds for all like them. A member's lane has
        # several kinds of call, and a limit on messages must not delay a sanction.
        return 0 if batch[0].job.kind.lane is Lane.MEMBER else asked or 0

    async def _record(self, change: TransactionBody[None]) -> None:
        """Wait for the database. To leave the job due would repeat it for as long as that takes."""
        await until_available(lambda: self._store.write(change), self._clock, self._alerts)
