"""Lets the copies of one text share one paid call."""

import asyncio
from collections import OrderedDict
from collections.abc import Callable, Coroutine, Hashable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from modbot.clock import Clock
from modbot.values.provider_api import Answer

_FRESH_FOR = timedelta(minutes=2)
_MOST = 10_000


@dataclass(frozen=True, slots=True)
class _Asked:
    at: datetime
    member: str | None
    call: asyncio.Task[Answer | None]


class AnswerCache:
    """A call that is still under way is shared too. One that failed is not remembered."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._asked: OrderedDict[Hashable, _Asked] = OrderedDict()

    def has(self, key: Hashable) -> bool:
        return key in self._asked

    async def share(
        self,
        key: Hashable,
        member: str | None,
        call: Callable[[], Coroutine[Any, Any, Answer | None]],
    ) -> Answer | None:
        now = self._clock.now()
        self._drop_stale(now)
        asked = self._asked.get(key)
        is_first = asked is None
        if asked is None:
            asked = self._asked[key] = _Asked(now, member, asyncio.create_task(call()))
        answer = await asyncio.shield(asked.call)
        if answer is None and self._asked.get(key) is asked:
            del self._asked[key]
        # A risk is about the member who was asked about, and not about their text.
        is_theirs = is_first or (member is not None and member == asked.member)
        return replace(answer, risks=()) if answer and answer.risks and not is_theirs else answer

    async def aclose(self) -> None:
        calls = [asked.call for asked in self._asked.values()]
        for call in calls:
            call.cancel()
        await asyncio.gather(*calls, return_exceptions=True)

    def _drop_stale(self, now: datetime) -> None:
        while self._asked:
            oldest = next(iter(self._asked.values()))
            if len(self._asked) < _MOST and now - oldest.at < _FRESH_FOR:
                return
            self._asked.popitem(last=False)
