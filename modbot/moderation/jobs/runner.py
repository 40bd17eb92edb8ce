"""Performs one batch of jobs, and records what really happened or when to try again."""

import asyncio
from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from modbot.errors import Refused, Unavailable, describe
from modbot.moderation.actions.base import Action, DueJob, Outcome
from modbot.moderation.actions.escalate import ReportFailure
from modbot.moderation.actions.warn import RetractNotice
from modbot.moderation.state.services import Services
from modbot.store.store import Change, Transaction
from modbot.values.decisions import Order
from modbot.values.sanctions import SANCTIONS

_MOST_ATTEMPTS = 30  # About two hours.
_LONGEST_BACKOFF = 300
_LONGEST_CALL = 120


class JobRunner:
    def __init__(self, services: Services, actions: Mapping[str, Action[Any]]) -> None:
        self._services = services
        self._actions = actions

    async def attempt(self, waiting: Sequence[DueJob]) -> float:
        """Perform one batch and record its outcome. Returns the seconds for the lane to rest."""
        name, tasks = waiting[0].job.order.name, waiting[:1]
        action = self._actions.get(name)
        if self._is_shadowed(tasks[0]):
            await self._finish(tasks, Outcome("shadow"))
            return 0
        try:
            if action is None:
                raise Refused(f"The action {name} is no longer installed.")
            tasks = action.batch(waiting)
            async with asyncio.timeout(_LONGEST_CALL):
                outcome = await action.perform(tasks, self._services)
        except Refused as refusal:
            outcome = self._failure(tasks[0], str(refusal))
        except (Exception, SystemExit) as error:
            if not isinstance(error, Unavailable):
                self._services.alerts.tell(f"The action {name} failed: {describe(error)}")
            if tasks[0].job.attempts < _MOST_ATTEMPTS or (action and not action.gives_up):
                return await self._postpone(tasks, error)
            outcome = self._failure(tasks[0], describe(error))
        for task in tasks:
            if cause := outcome.refused.get(task.job.id):
                await self._finish([task], self._failure(task, cause))
        if rest := [task for task in tasks if task.job.id not in outcome.refused]:
            await self._finish(rest, outcome)
        return outcome.pause

    def _failure(self, task: DueJob, cause: str) -> Outcome:
        name = task.job.order.name
        self._services.alerts.tell(f"In {task.case.community}, {name} failed. {cause}")
        then = [RetractNotice.job(task.case, Order("retract"))] if name in ("kick", "ban") else []
        if name not in ("escalate", "refresh", "complain"):  # Else the review room is what failed.
            then.append(ReportFailure.job(task.case, Order("complain"), target=name))
        return Outcome("failed", cause, tuple(then))

    def _is_shadowed(self, task: DueJob) -> bool:
        """Turning shadow mode on also stops what the policy had already queued."""
        case = task.case
        return (
            task.job.order.name in ("delete", "warn", "hold", "challenge", "lockdown", *SANCTIONS)
            and not (case.made_by or case.decided_by)
            and self._services.communities.scope(case.community, case.scopes).policy.shadow
        )

    async def _finish(self, tasks: Sequence[DueJob], outcome: Outcome) -> None:
        now = self._services.clock.now()

        async def change(tx: Transaction) -> None:
            await tx.jobs.finish([t.job.id for t in tasks], outcome.status, outcome.detail)
            await tx.jobs.add(tasks[0].case, outcome.then, now)

        await self._record(change)
        self._services.metrics.actions.labels(tasks[0].job.order.name, outcome.status).inc(
            len(tasks)
        )

    async def _postpone(self, tasks: Sequence[DueJob], error: BaseException) -> float:
        asked = error.retry_after if isinstance(error, Unavailable) else None
        seconds = asked or min(_LONGEST_BACKOFF, 2 ** min(tasks[0].job.attempts, 10))
        until = self._services.clock.now() + timedelta(seconds=seconds)
        numbers, detail = [task.job.id for task in tasks], describe(error)
        await self._record(lambda tx: tx.jobs.postpone(numbers, until, detail, counts=not asked))
        return asked or 0  # A rate limit holds for the whole lane, and is no fault of these jobs.

    async def _record(self, change: Change[None]) -> None:
        """Wait for the database. To leave the job due would repeat it for as long as that takes."""
        await self._services.persist(lambda: self._services.store.write(change))
