"""The messages that are stored because their outcome is slow to come."""

import asyncio
from collections.abc import Callable, Coroutine, Mapping
from functools import partial
from typing import Any

from modbot.clock import Clock
from modbot.errors import describe
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.outages import until_available
from modbot.store.store import Store, Transaction
from modbot.values.chat import Message

Task = asyncio.Task[None]

_DROPPED_AT_ONCE = 500


class KeptMessages:
    """The inbox, written in batches: many are slow at once, and just when time is short."""

    def __init__(
        self,
        store: Store,
        clock: Clock,
        alerts: Alerts,
        spawn: Callable[[Coroutine[Any, Any, None]], Task],
    ) -> None:
        self._store = store
        self._alerts = alerts
        self._until_available = partial(until_available, clock=clock, alerts=alerts)
        self._spawn = spawn
        self._judged: list[int] = []
        """The numbers of those that have their outcome, and are still stored."""
        self._is_dropping = False

    async def keep(self, judging: Mapping[Task, Message]) -> None:
        """Store each message, until its task has ended."""
        if judging:
            write = partial(self._store.write, lambda tx: tx.inbox.keep(list(judging.values())))
            for number, task in zip(await self._until_available(write), judging, strict=True):
                self.drop_after(number, task)

    def drop_after(self, number: int, judging: Task | None) -> None:
        self._spawn(self._drop(number, judging))

    async def _drop(self, number: int, judging: Task | None) -> None:
        if judging:
            await judging
        self._judged.append(number)
        if self._is_dropping:  # An earlier call is in the loop below, and takes this one along.
            return
        self._is_dropping = True
        try:
            while self._judged:
                write = partial(self._store.write, self._drop_oldest)
                dropped = await self._until_available(write)
                del self._judged[:dropped]
        except Exception as error:  # They stay listed, so the next call tries them again.
            self._alerts.tell(f"Kept messages could not be erased: {describe(error)}")
        finally:
            self._is_dropping = False

    async def _drop_oldest(self, tx: Transaction) -> int:
        numbers = self._judged[:_DROPPED_AT_ONCE]
        await tx.inbox.drop(numbers)
        return len(numbers)
