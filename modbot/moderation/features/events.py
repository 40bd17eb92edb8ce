"""Turns what the pipeline sees, and what the store commits, into events for features."""

import asyncio
from collections import deque
from collections.abc import Coroutine, Iterator
from datetime import datetime
from typing import Any

from cachetools import LRUCache

from modbot.clock import Clock
from modbot.errors import describe
from modbot.moderation.features.admissions import Admissions
from modbot.moderation.features.listeners import ListenerQueues
from modbot.moderation.gate.arrivals import SAME_JOIN
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.features import LONGEST_CALL
from modbot.plugins.triggers import Heard
from modbot.store.changes import CaseStep, Changes
from modbot.store.store import Store
from modbot.values.cases import Case, is_about_self_harm
from modbot.values.chat import Message
from modbot.values.events import Joined, Left
from modbot.values.feature_events import (
    Admitted,
    Banned,
    CaseAppealed,
    CaseDecided,
    CaseOpened,
    Unbanned,
)
from modbot.values.job_kinds import BAN, UNBAN
from modbot.values.sanctions import FOREVER

_REMEMBERED = 20_000
_STEPS_AT_ONCE = 200


class FeatureEvents:
    """The source of features' events, each of which it gives once. Telling it never waits."""

    def __init__(
        self,
        store: Store,
        clock: Clock,
        communities: CommunityDirectory,
        queues: ListenerQueues,
        admissions: Admissions,
        alerts: Alerts,
    ) -> None:
        self._store = store
        self._started_at = clock.now()
        self._communities = communities
        self._queues = queues
        self._admissions = admissions
        self._alerts = alerts
        self._seen: LRUCache[int, bool] = LRUCache(_REMEMBERED)
        self._joined_at: LRUCache[int, datetime | None] = LRUCache(_REMEMBERED)
        """None for a member who has left since."""
        self._steps: deque[CaseStep] = deque()
        self._tasks: set[asyncio.Task[None]] = set()
        store.after_commit(self._follow)

    async def recall(self, message: Message) -> None:
        """Find out if an earlier run had the message. Call it before this one records its id."""
        community, rooms = message.community.id, message.room.scopes
        if message.sent_at < self._started_at and self._queues.listeners(community, Message, rooms):
            where = community, message.author.id, message.id
            if await self._store.read(lambda tx: tx.recent_messages.has(*where)):
                self._is_first(community, message.id)

    def judged(self, community: str, message: Message, *, passed: bool) -> None:
        """Only the first version of a message counts."""
        is_first = self._is_first(message.community.id, message.id)
        if is_first and passed and not message.edited:
            self._queues.put(community, message, message.room.scopes)

    def joined(self, community: str, event: Joined, *, is_known_new: bool) -> None:
        """The store tells a new join from a repeated one, but not for an exempt member."""
        who = hash((community, event.member.id))
        last = self._joined_at.get(who)
        if is_known_new or not last or abs(event.at - last) > SAME_JOIN:
            self._joined_at[who] = event.at
            heard = self._queues.put(community, event)
            if event.member.kind == "user" and self._queues.listeners(community, Admitted):
                self._spawn(self._expect(community, event, heard))

    def left(self, community: str, event: Left) -> None:
        who = hash((community, event.member.id))
        if who not in self._joined_at or self._joined_at[who]:
            self._joined_at[who] = None
            self._queues.put(community, event)
            if self._queues.listeners(community, Admitted):
                self._spawn(self._admissions.give_up(community, event.member.id))

    async def idle(self) -> bool:
        """Wait until every event is heard. False if there was none to wait for."""
        was_busy = False
        while tasks := self._tasks | self._queues.tasks:
            was_busy = True
            await asyncio.wait(tasks)
        return was_busy

    async def close(self) -> None:
        tasks = self._tasks | self._queues.tasks
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    async def _expect(
        self, community: str, join: Joined, heard: list[asyncio.Future[None]]
    ) -> None:
        if heard:  # A listener to the join may yet have them held.
            await asyncio.wait(heard, timeout=LONGEST_CALL)
        if self._joined_at.get(hash((community, join.member.id))) == join.at:
            await self._admissions.expect(community, join)
            await self._admit(community, join.member.id)

    async def _admit(self, community: str, member: str) -> None:
        if event := await self._admissions.take(community, member):
            self._queues.put(community, event)

    async def _follow(self, changes: Changes) -> None:
        if changes.case_steps and self._communities.config.features:
            if not self._steps:
                self._spawn(self._tell_of_steps())
            self._steps += dict.fromkeys(changes.case_steps)

    async def _tell_of_steps(self) -> None:
        while steps := list(self._steps)[:_STEPS_AT_ONCE]:
            try:
                await self._tell_of(steps)
            except Exception as error:
                self._alerts.tell(f"Features have missed events: {describe(error)}")
            for _ in steps:  # Only now, so that no second task starts and overtakes this one.
                self._steps.popleft()

    async def _tell_of(self, steps: list[CaseStep]) -> None:
        cases = await self._store.read(lambda tx: tx.cases.numbered({x.case for x in steps}))
        members = set()
        for step in steps:
            if (case := cases.get(step.case)) is None:
                continue
            if step.what != "opened" and self._queues.listeners(case.community, Admitted):
                members.add((case.community, case.member))
            for event in () if is_about_self_harm(case) else _events_of(step, case):
                # A confirmation and the ban that it orders may both be done by now.
                if not isinstance(event, Banned) or self._is_first(case.id, event.until):
                    self._queues.put(case.community, event, case.scopes)
        await asyncio.gather(*(self._admit(*each) for each in members))

    def _is_first(self, *name: object) -> bool:
        is_first = hash(name) not in self._seen
        self._seen[hash(name)] = True
        return is_first

    def _spawn(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._end)

    def _end(self, task: asyncio.Task[None]) -> None:
        self._tasks.discard(task)
        if not task.cancelled() and (error := task.exception()):
            self._alerts.tell(f"Features have missed events: {describe(error)}")


def _events_of(step: CaseStep, case: Case) -> Iterator[Heard]:
    ended = next((job for job in case.jobs if job.id == step.job), None)
    if step.what == "opened":
        yield CaseOpened(case=case)
    elif step.what == "appealed":
        yield CaseAppealed(case=case)
    elif step.what == "decided":
        yield CaseDecided(case=case)
    if step.what == "banned":
        yield Banned(case=case, until=step.until or FOREVER)
    elif step.what == "unbanned" or (ended and ended.kind is UNBAN and ended.status == "done"):
        yield Unbanned(case=case)
    elif step.what == "decided" or (ended and ended.kind is BAN):
        yield from _moderators_ban(case)


def _moderators_ban(case: Case) -> Iterator[Banned]:
    # A ban is skipped where one is in force already, and this case then holds that too.
    bans = [job for job in case.jobs_of(BAN) if job.status in ("done", "skipped")]
    if bans and not case.is_void and (case.made_by or case.status == "confirmed"):
        length = bans[-1].order.length
        yield Banned(case=case, until=bans[-1].created_at + length if length else FOREVER)
