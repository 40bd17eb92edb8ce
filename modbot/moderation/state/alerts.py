"""Tells the operator of faults: in the log, and in `operator_room`."""

import asyncio
import contextlib
import logging
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta

from cachetools import LRUCache

from modbot.clock import Clock
from modbot.errors import Unavailable, describe
from modbot.values.cards import Line

log = logging.getLogger(__name__)

_QUIET_FOR = timedelta(hours=1)
_RETRY_SECONDS = 10


class Alerts:
    """The operator's channel for faults. The same sentence is told at most once an hour."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._told: LRUCache[str, datetime] = LRUCache(1000)
        self._unposted: asyncio.Queue[Line] = asyncio.Queue(100)

    def tell(self, problem: str, *, again: bool = False) -> None:
        now, last = self._clock.now(), self._told.get(problem)
        if again or last is None or now - last >= _QUIET_FOR:
            self._told[problem] = now
            log.warning("%s", problem)
            self._queue((problem,))

    def announce(self, news: Line, logged: str) -> None:
        """Tell of something that is no fault."""
        log.info("%s", logged)
        self._queue(news)

    def _queue(self, line: Line) -> None:
        with contextlib.suppress(asyncio.QueueFull):
            self._unposted.put_nowait(line)

    async def relay(self, post: Callable[[list[Line]], Awaitable[object]]) -> None:
        """Post alerts until cancelled. Those that wait go out together."""
        while True:
            problems = [await self._unposted.get()]
            while len(problems) < 5 and not self._unposted.empty():
                problems.append(self._unposted.get_nowait())
            while not await self._try(post, problems):
                await self._clock.sleep(_RETRY_SECONDS)

    @staticmethod
    async def _try(post: Callable[[list[Line]], Awaitable[object]], problems: list[Line]) -> bool:
        try:
            await post(problems)
        except Unavailable:
            return False
        except Exception as error:
            log.warning("operator_room cannot be posted to: %s", describe(error))
        return True
