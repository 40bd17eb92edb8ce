"""Runs the tidy tasks that are due, a batch at a time in each community."""

import asyncio
import contextlib
from collections.abc import Callable, Mapping
from datetime import datetime, timedelta

from modbot.clock import Clock
from modbot.errors import Refused, Unavailable, describe
from modbot.moderation.actions.base import JobContext
from modbot.moderation.actions.tidy import remove_due
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.platforms import Platforms
from modbot.store.changes import Changes
from modbot.store.store import Store, Transaction

_LONGEST_SLEEP = timedelta(minutes=1)
_LOOK_AGAIN = timedelta(seconds=1)
_TRY_AGAIN = 30  # Seconds.
_LONGEST_CALL = 120
_MOST_AT_ONCE = 10


class TidyScheduler:
    """The loop that runs tidy tasks. They wait for their community's deletions and sanctions."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        platforms: Platforms,
        context_in: Callable[[str], JobContext],
        alerts: Alerts,
    ) -> None:
        self._store = store
        self._clock = clock
        self._platforms = platforms
        self._context_in = context_in
        self._alerts = alerts
        self._running: dict[str, asyncio.Task[None]] = {}
        self._paused_until: dict[str, datetime] = {}
        self._wake = asyncio.Event()
        store.after_commit(self._follow)

    async def run(self) -> None:
        try:
            while True:
                self._wake.clear()
                try:
                    pause = await self._start_due()
                except Unavailable as error:
                    self._alerts.tell(str(error))
                    pause = _LOOK_AGAIN
                await self._clock.sleep_unless(self._wake, pause.total_seconds())
        finally:
            for task in self._running.values():
                task.cancel()
            await asyncio.gather(*self._running.values(), return_exceptions=True)

    async def idle(self) -> None:
        """Wait until none can start now."""
        while True:
            was_running = bool(self._running)
            await self._start_due()
            if self._running:
                await asyncio.wait(self._running.values())
            elif not was_running:
                return

    async def _follow(self, changes: Changes) -> None:
        if changes.tidy_tasks:
            self._wake.set()

    async def _start_due(self) -> timedelta:
        """Returns how long to wait before the next look."""
        now = self._clock.now()

        async def look(tx: Transaction) -> tuple[dict[str, datetime], set[str]]:
            earliest = await tx.tidy_tasks.earliest()
            is_any_due = any(due_at <= now for due_at in earliest.values())
            return earliest, await tx.tidy_tasks.acting(now) if is_any_due else set()

        earliest, acting = await self._store.peek(look)
        self._paused_until = {each: end for each, end in self._paused_until.items() if end > now}
        pause = _LONGEST_SLEEP
        for community in sorted(earliest, key=earliest.__getitem__):
            if community in self._running or not self._platforms.serves(community):
                continue
            is_free = len(self._running) < _MOST_AT_ONCE and self._platforms.can_act_in(community)
            if (start := max(earliest[community], self._paused_until.get(community, now))) > now:
                pause = min(pause, start - now)
            elif is_free and community not in acting:
                self._running[community] = asyncio.create_task(self._work(community))
            else:
                pause = min(pause, _LOOK_AGAIN)
        return pause

    async def _work(self, community: str) -> None:
        peers, pause = self._store.peers, 0.0
        try:
            claim = peers.claim(f"tidy {community}") if peers else contextlib.nullcontext(True)
            async with claim as is_ours:
                pause = await self._run_batch(community) if is_ours else 1
        except Unavailable as error:
            pause = error.retry_after or _TRY_AGAIN
        except Exception as error:
            self._alerts.tell(f"The outcome of tidying was not recorded: {describe(error)}")
            pause = _TRY_AGAIN
        finally:
            self._paused_until[community] = self._clock.now() + timedelta(seconds=pause)
            del self._running[community]
            self._wake.set()

    async def _run_batch(self, community: str) -> float:
        """Returns the seconds to pause, in which the next batch gathers."""
        context, now = self._context_in(community), self._clock.now()
        batch = await self._store.read(lambda tx: tx.tidy_tasks.next_batch(community, now))
        if not batch:
            return 0
        again: Mapping[int, datetime] = {}
        try:
            async with asyncio.timeout(_LONGEST_CALL):
                again = await remove_due(batch, context)
        except Unavailable:
            raise
        except TimeoutError:
            return _TRY_AGAIN
        except Exception as error:
            cause = str(error) if isinstance(error, Refused) else describe(error)
            self._alerts.tell(f"In {community}, tidy failed. {cause}")

        async def record(tx: Transaction) -> None:
            await tx.tidy_tasks.drop(batch.keys() - again.keys())
            for number, due_at in again.items():
                await tx.tidy_tasks.postpone(number, due_at)

        await self._store.write(record)
        return context.adapter.post_interval
