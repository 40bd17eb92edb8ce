"""Carries out the stored jobs, retries them, and records what really happened."""

import asyncio
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from modbot.actions.base import Action, Outcome, Task
from modbot.actions.escalate import Complain
from modbot.actions.warn import Retract
from modbot.errors import Refused, Unavailable, describe
from modbot.state.services import Services
from modbot.store.store import Records
from modbot.values.decisions import Order
from modbot.values.sanctions import SANCTIONS

_MOST_ATTEMPTS = 30  # About two hours.
_LONGEST_BACKOFF = 300
_LONGEST_CALL = 120
_LONGEST_NAP = 60
_MOST_LANES = 1000


class Enforcer:
    """Holds nothing that the store does not, so a restart carries on where it stopped."""

    def __init__(self, services: Services, actions: Mapping[str, Action[Any]]) -> None:
        self._services = services
        self._actions = actions
        self._lanes: dict[str, asyncio.Task[None]] = {}
        self._resting: set[str] = set()
        self._wake = asyncio.Event()
        self._progress = asyncio.Event()

    def wake(self) -> None:
        """Say that there may be new work."""
        self._wake.set()

    async def run(self) -> None:
        try:
            while True:
                self._wake.clear()
                try:
                    nap = await self._start_lanes()
                except Unavailable as error:
                    self._services.alerts.tell(str(error))
                    nap = 1
                await self._nap(nap)
        finally:
            for lane in self._lanes.values():
                lane.cancel()
            await asyncio.gather(*self._lanes.values(), return_exceptions=True)

    async def idle(self) -> None:
        """Wait until nothing is due now."""
        while True:
            progress = self._progress
            if not await self._any_due() and self._lanes.keys() <= self._resting:
                return
            self.wake()
            await progress.wait()

    async def _any_due(self) -> bool:
        now, platforms = self._services.clock.now(), list(self._services.connected)
        return bool(await self._services.store.read(lambda r: r.jobs.ready(now, platforms, (), 1)))

    async def _start_lanes(self) -> float:
        """Start every lane that has work, and return the seconds until more comes due."""
        now, busy = self._services.clock.now(), list(self._lanes)

        async def look(records: Records) -> tuple[list[Task], datetime | None]:
            jobs = await records.jobs.ready(now, list(self._services.connected), busy)
            if not jobs:
                return [], await records.jobs.next_due(now)
            cases = await records.cases.numbered({job.case_id for job in jobs})
            return [Task(job, cases[job.case_id]) for job in jobs], now

        if len(busy) >= _MOST_LANES:
            return _LONGEST_NAP
        tasks, next_due = await self._services.store.read(look)
        by_lane: dict[str, list[Task]] = {}
        for task in tasks:
            by_lane.setdefault(task.job.lane, []).append(task)
        for lane, waiting in by_lane.items():
            self._lanes[lane] = asyncio.create_task(self._work(lane, waiting))
        if next_due is None:
            return _LONGEST_NAP
        return min(_LONGEST_NAP, (next_due - self._services.clock.now()).total_seconds())

    async def _nap(self, seconds: float) -> None:
        if seconds <= 0:
            return

        async def ring() -> None:
            await self._services.clock.sleep(seconds)
            self.wake()

        alarm = asyncio.create_task(ring())
        try:
            await self._wake.wait()
        finally:
            alarm.cancel()

    async def _work(self, lane: str, waiting: Sequence[Task]) -> None:
        try:
            try:
                pause = await self._attempt(waiting)
            except Exception as error:  # The outcome was not stored, so the jobs are still due.
                self._services.alerts.tell(f"An outcome was not recorded: {describe(error)}")
                pause = 5
            if pause:
                self._resting.add(lane)
                self._note_progress()
                await self._services.clock.sleep(pause)
        finally:
            del self._lanes[lane]
            self._resting.discard(lane)
            self._note_progress()

    def _note_progress(self) -> None:
        self._progress.set()
        self._progress = asyncio.Event()
        self.wake()

    async def _attempt(self, waiting: Sequence[Task]) -> float:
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

    def _failure(self, task: Task, cause: str) -> Outcome:
        name = task.job.order.name
        self._services.alerts.tell(f"In {task.case.community}, {name} failed. {cause}")
        then = [Retract.job(task.case, Order("retract"))] if name in ("kick", "ban") else []
        if name not in ("escalate", "refresh", "complain"):  # Else the review room is what failed.
            then.append(Complain.job(task.case, Order("complain"), target=name))
        return Outcome("failed", cause, tuple(then))

    def _is_shadowed(self, task: Task) -> bool:
        """Turning shadow mode on also stops what the policy had already queued."""
        case = task.case
        return (
            task.job.order.name in ("delete", "warn", "hold", "challenge", "lockdown", *SANCTIONS)
            and not (case.made_by or case.decided_by)
            and self._services.communities.scope(case.community, case.scopes).policy.shadow
        )

    async def _finish(self, tasks: Sequence[Task], outcome: Outcome) -> None:
        now = self._services.clock.now()

        async def change(records: Records) -> None:
            await records.jobs.finish([t.job.id for t in tasks], outcome.status, outcome.detail)
            await records.jobs.add(tasks[0].case, outcome.then, now)

        await self._services.store.write(change)

    async def _postpone(self, tasks: Sequence[Task], error: BaseException) -> float:
        asked = error.retry_after if isinstance(error, Unavailable) else None
        seconds = asked or min(_LONGEST_BACKOFF, 2 ** min(tasks[0].job.attempts, 10))
        until = self._services.clock.now() + timedelta(seconds=seconds)
        numbers, detail = [task.job.id for task in tasks], describe(error)
        await self._services.store.write(
            lambda records: records.jobs.postpone(numbers, until, detail, counts=not asked)
        )
        return asked or 0  # A rate limit holds for the whole lane, and is no fault of these jobs.
