"""A cache that lets the copies of one text share one paid call."""

import asyncio
from collections.abc import Callable, Coroutine, Hashable, MutableMapping
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from typing import Any

from cachetools import TTLCache

from modbot.clock import Clock
from modbot.values.provider_api import Answer

_FRESH_FOR = timedelta(minutes=2)
_MOST_CALLS = 10_000


@dataclass(frozen=True, slots=True)
class _SharedCall:
    """A call to a provider, and the member whose message caused it."""

    member: str | None
    task: asyncio.Task[Answer | None]


class AnswerCache:
    """The recent calls to providers, finished or under way. One that failed is not kept."""

    def __init__(self, clock: Clock) -> None:
        self._calls: MutableMapping[Hashable, _SharedCall] = TTLCache(
            _MOST_CALLS, ttl=_FRESH_FOR, timer=clock.now
        )
        self._running: set[asyncio.Task[Answer | None]] = set()  # The cache may drop one early.

    def has(self, key: Hashable) -> bool:
        return key in self._calls

    async def share(
        self,
        key: Hashable,
        member: str | None,
        call: Callable[[], Coroutine[Any, Any, Answer | None]],
    ) -> Answer | None:
        """Return the answer of the recent call under `key`, or else make `call`."""
        shared = self._calls.get(key)
        is_first = shared is None
        if shared is None:
            shared = self._calls[key] = _SharedCall(member, asyncio.create_task(call()))
            self._running.add(shared.task)
            shared.task.add_done_callback(self._running.discard)
            shared.task.add_done_callback(partial(self._drop_if_failed, key))
        answer = await asyncio.shield(shared.task)
        # A risk is about the member who was asked about, and not about their text.
        is_theirs = is_first or (member is not None and member == shared.member)
        return replace(answer, risks=()) if answer and answer.risks and not is_theirs else answer

    def _drop_if_failed(self, key: Hashable, task: asyncio.Task[Answer | None]) -> None:
        failed = task.cancelled() or task.exception() or task.result() is None
        if failed and (shared := self._calls.get(key)) and shared.task is task:
            self._calls.pop(key, None)

    async def aclose(self) -> None:
        for task in self._running:
            task.cancel()
        await asyncio.gather(*self._running, return_exceptions=True)
