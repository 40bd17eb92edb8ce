"""Finds the jobs that are due, and keeps one task working in each of their lanes."""

import asyncio
from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from modbot.errors import Unavailable, describe
from modbot.moderation.actions.base import Action, DueJob
from modbot.moderation.jobs.runner import JobRunner
from modbot.moderation.state.services import Services
from modbot.store.store import Transaction
from modbot.values.cases import Job

_LONGEST_NAP = 60
_LONGEST_SHARED_NAP = 2  # A process that dies tells nobody of the jobs that it leaves.
_ONE_LOOK = 200  # Jobs.
_LOOK_AGAIN = timedelta(seconds=0.25)
_MOST_LANES = 1000
_MOST_OF_A_KIND = 20
"""Lanes of one action in one community. More would only queue at the platform, and time out."""


class JobScheduler:
    """Holds nothing that the store does not, so a restart carries on where it stopped."""

    def __init__(self, services: Services, actions: Mapping[str, Action[Any]]) -> None:
        self._services = services
        self._actions = actions
        self._performer = JobRunner(services, actions)
        self._kinds: Counter[str] = Counter()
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
        now, serves = self._services.clock.now(), self._services.can_act_in
        return bool(await self._services.store.read(lambda tx: tx.jobs.ready(now, serves, limit=1)))

    async def _start_lanes(self) -> float:
        """Start lanes that have work, and return the seconds until more comes due."""
        services, busy = self._services, list(self._lanes)
        now = services.clock.now()
        longest = _LONGEST_SHARED_NAP if services.store.peers else _LONGEST_NAP
        # Refilled only once half are free, or every ending would cost a look at hundreds of jobs.
        crowded = [kind for kind, count in self._kinds.items() if count > _MOST_OF_A_KIND // 2]

        async def look(tx: Transaction) -> tuple[dict[str, list[DueJob]], datetime | None]:
            jobs = await tx.jobs.ready(now, services.can_act_in, busy, crowded, _ONE_LOOK)
            if not jobs:
                return {}, await tx.jobs.next_due(now)
            lanes = self._with_room(jobs)
            cases = await tx.cases.numbered({job.case_id for its in lanes.values() for job in its})
            tasks = {
                lane: [DueJob(job, cases[job.case_id]) for job in its]
                for lane, its in lanes.items()
            }
            return tasks, now if len(jobs) >= _ONE_LOOK else now + _LOOK_AGAIN

        if len(busy) >= _MOST_LANES:
            return longest
        lanes, next_due = await services.store.peek(look)
        for lane, waiting in lanes.items():
            self._kinds[_kind(waiting[0].job)] += 1
            self._lanes[lane] = asyncio.create_task(self._work(lane, waiting))
        if next_due is None:
            return longest
        return min(longest, (next_due - services.clock.now()).total_seconds())

    def _with_room(self, jobs: Sequence[Job]) -> dict[str, list[Job]]:
        """The lanes that may start, each with the jobs that its first could share a batch with."""
        lanes: dict[str, list[Job]] = {}
        for job in jobs:
            lanes.setdefault(job.lane, []).append(job)
        counts, chosen = self._kinds.copy(), {}
        for lane, its in lanes.items():
            first = its[0]
            counts[_kind(first)] += 1
            if counts[_kind(first)] <= _MOST_OF_A_KIND:
                action = self._actions.get(first.order.name)
                alike = [job for job in its if job.room == first.room]
                chosen[lane] = alike[: action.most_at_once if action else 1]
        return chosen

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

    async def _work(self, lane: str, waiting: Sequence[DueJob]) -> None:
        try:
            try:
                pause = await self._attempt(lane, waiting)
            except Exception as error:  # The outcome was not stored, so the jobs are still due.
                self._services.alerts.tell(f"An outcome was not recorded: {describe(error)}")
                pause = 5
            if pause:
                self._resting.add(lane)
                self._note_progress()
                await self._services.clock.sleep(pause)
        finally:
            del self._lanes[lane]
            self._kinds -= Counter([_kind(waiting[0].job)])
            self._resting.discard(lane)
            self._note_progress()

    async def _attempt(self, lane: str, waiting: Sequence[DueJob]) -> float:
        store = self._services.store
        if store.peers is None:
            return await self._performer.attempt(waiting)
        async with store.peers.claim(lane) as is_ours:
            if not is_ours:
                return 1
            # Another process may have done them between the look and the claim.
            cases = await store.read(lambda tx: tx.cases.numbered({t.case.id for t in waiting}))
            untouched = {job for case in cases.values() for job in case.jobs}
            left = [DueJob(t.job, cases[t.case.id]) for t in waiting if t.job in untouched]
            return await self._performer.attempt(left) if left else 0

    def _note_progress(self) -> None:
        self._progress.set()
        self._progress = asyncio.Event()
        self.wake()


def _kind(job: Job) -> str:
    return f"{job.order.name} {job.community}"
