"""Finds the jobs that are due, and keeps one task working in each of their lanes."""

import asyncio
from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta

from modbot.clock import Clock
from modbot.errors import Unavailable, describe
from modbot.moderation.actions.base import DueJob
from modbot.moderation.jobs.runner import JobRunner
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.platforms import Platforms
from modbot.store.changes import Changes
from modbot.store.store import Store, Transaction
from modbot.values.cases import Case, Job
from modbot.values.job_kinds import DELETE

_LONGEST_SLEEP = 60  # Seconds.
_LONGEST_SHARED_SLEEP = 2  # A process that dies tells nobody of the jobs that it leaves.
_JOBS_PER_QUERY = 200
_LOOK_AGAIN = timedelta(seconds=0.25)
_MOST_LANES = 1000
_MOST_IN_A_GROUP = 20
"""Lanes of one action in one community. More would only queue at the platform, and time out."""


class JobScheduler:
    """The loop that starts due jobs. It holds nothing that a restart would lose."""

    def __init__(
        self, store: Store, clock: Clock, platforms: Platforms, runner: JobRunner, alerts: Alerts
    ) -> None:
        self._store = store
        self._clock = clock
        self._platforms = platforms
        self._runner = runner
        self._alerts = alerts
        self._lanes_per_group: Counter[str] = Counter()
        self._lanes: dict[str, asyncio.Task[None]] = {}
        self._outdated: set[int] = set()
        """The jobs that were cancelled or started while the latest query ran."""
        self._just_ended: set[str] = set()
        """The lanes that no query has looked at since they ended. Older jobs may wait in them."""
        self._paused: set[str] = set()
        self._is_running = False
        self._wake = asyncio.Event()
        self._progress = asyncio.Event()
        store.after_commit(self._follow)

    def wake(self) -> None:
        """Look for work now. A commit that adds jobs does this by itself."""
        self._wake.set()

    async def run(self) -> None:
        self._is_running = True
        try:
            while True:
                self._wake.clear()
                try:
                    seconds = await self._start_lanes()
                except Unavailable as error:
                    self._alerts.tell(str(error))
                    seconds = 1
                if seconds > 0:
                    await self._clock.sleep_unless(self._wake, seconds)
        finally:
            self._is_running = False
            for lane in self._lanes.values():
                lane.cancel()
            await asyncio.gather(*self._lanes.values(), return_exceptions=True)

    async def idle(self) -> None:
        """Wait until nothing is due now."""
        while True:
            progress = self._progress
            if not await self._any_due() and self._lanes.keys() <= self._paused:
                return
            self.wake()
            await progress.wait()

    async def _follow(self, changes: Changes) -> None:
        self._outdated |= changes.cancelled_jobs
        if changes.cancelled_jobs:
            self._note_progress()
        elif changes.jobs or (changes.deleting and not self._start_deletions(changes.deleting)):
            self.wake()

    def _start_deletions(self, cases: Sequence[Case]) -> bool:
        """Start new cases' deletions without a query, which would take longer than the deleting.

        False if some are left for a query, as are those that could overtake older jobs.
        """
        by_number, crowded = {case.id: case for case in cases}, self._crowded_groups()
        deletions = [job for case in cases for job in case.jobs_of(DELETE)]
        free = [
            job
            for job in deletions
            if job.lane not in self._lanes and job.lane not in self._just_ended
            if _group(job) not in crowded and self._platforms.can_act_in(job.community)
        ]
        has_room = self._is_running and len(self._lanes) < _MOST_LANES
        lanes = self._lanes_to_start(free) if has_room else {}
        for lane, its in lanes.items():
            self._outdated.update(job.id for job in its)
            self._start(lane, [DueJob(job, by_number[job.case_id]) for job in its])
        return sum(map(len, lanes.values())) == len(deletions)

    async def _any_due(self) -> bool:
        now, serves = self._clock.now(), self._platforms.can_act_in
        return bool(await self._store.read(lambda tx: tx.jobs.ready(now, serves, limit=1)))

    async def _start_lanes(self) -> float:
        """Start lanes that have work, and return the seconds until more comes due."""
        busy, can_act_in = list(self._lanes), self._platforms.can_act_in
        now = self._clock.now()
        longest = _LONGEST_SHARED_SLEEP if self._store.peers else _LONGEST_SLEEP
        crowded = self._crowded_groups()

        async def look(tx: Transaction) -> tuple[dict[str, list[DueJob]], datetime | None]:
            jobs, next_due = await tx.jobs.ready_and_next_due(
                now, can_act_in, busy, crowded, _JOBS_PER_QUERY
            )
            if not jobs:
                return {}, next_due
            lanes = self._lanes_to_start(jobs)
            cases = await tx.cases.numbered({job.case_id for its in lanes.values() for job in its})
            # A peek is no snapshot, so a case may have been erased since its job was read.
            tasks = {
                lane: [DueJob(job, cases[job.case_id]) for job in its if job.case_id in cases]
                for lane, its in lanes.items()
            }
            return tasks, now if len(jobs) >= _JOBS_PER_QUERY else now + _LOOK_AGAIN

        if len(busy) >= _MOST_LANES:
            return longest
        self._outdated.clear()
        ended = self._just_ended.copy()
        lanes, next_due = await self._store.peek(look)
        self._just_ended -= ended
        for lane, found in lanes.items():
            waiting = [due for due in found if due.job.id not in self._outdated]
            if waiting and lane not in self._lanes:
                self._start(lane, waiting)
        if next_due is None:
            return longest
        return min(longest, (next_due - self._clock.now()).total_seconds())

    def _crowded_groups(self) -> list[str]:
        """Those that take no new lane until half of their share is free.

        Otherwise the end of each lane would cause a query for hundreds of jobs, to start one.
        """
        return [
            group for group, count in self._lanes_per_group.items() if count > _MOST_IN_A_GROUP // 2
        ]

    def _lanes_to_start(self, jobs: Sequence[Job]) -> dict[str, list[Job]]:
        """The lanes that may start, each with the jobs that its first could share a batch with."""
        lanes: dict[str, list[Job]] = {}
        for job in jobs:
            lanes.setdefault(job.lane, []).append(job)
        counts, chosen = self._lanes_per_group.copy(), {}
        for lane, its in lanes.items():
            first = its[0]
            counts[_group(first)] += 1
            if counts[_group(first)] <= _MOST_IN_A_GROUP:
                alike = [job for job in its if job.room == first.room]
                chosen[lane] = alike[: self._runner.most_at_once(first.order.name)]
        return chosen

    def _start(self, lane: str, waiting: Sequence[DueJob]) -> None:
        self._lanes_per_group[_group(waiting[0].job)] += 1
        self._lanes[lane] = asyncio.create_task(self._work(lane, waiting))

    async def _work(self, lane: str, waiting: Sequence[DueJob]) -> None:
        try:
            try:
                pause = await self._attempt(lane, waiting)
            except Exception as error:  # The outcome was not stored, so the jobs are still due.
                self._alerts.tell(f"An outcome was not recorded: {describe(error)}")
                pause = 5
            if pause:
                self._paused.add(lane)
                self._note_progress()
                await self._clock.sleep(pause)
        finally:
            del self._lanes[lane]
            self._just_ended.add(lane)
            self._lanes_per_group -= Counter([_group(waiting[0].job)])
            self._paused.discard(lane)
            self._note_progress()

    async def _attempt(self, lane: str, waiting: Sequence[DueJob]) -> float:
        store = self._store
        if store.peers is None:
            return await self._runner.attempt(waiting)
        async with store.peers.claim(lane) as is_ours:
            if not is_ours:
                return 1
            # Another process may have done them between the look and the claim.
            cases = await store.read(lambda tx: tx.cases.numbered({t.case.id for t in waiting}))
            untouched = {job for case in cases.values() for job in case.jobs}
            left = [DueJob(t.job, cases[t.case.id]) for t in waiting if t.job in untouched]
            return await self._runner.attempt(left) if left else 0

    def _note_progress(self) -> None:
        self._progress.set()
        self._progress = asyncio.Event()
        self.wake()


def _group(job: Job) -> str:
    """The same for all jobs of one action in one community."""
    return f"{job.order.name} {job.community}"
