"""Keeps a plugin that hangs from making every message wait."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta
from typing import TypeVar

from modbot.clock import Clock
from modbot.config.plugins import Use
from modbot.errors import Unavailable

T = TypeVar("T")

_REST = timedelta(minutes=1)


class Patience:
    """After one call has run out of time, the plugin's calls fail at once for a minute."""

    def __init__(self, clock: Clock, seconds: float) -> None:
        self._clock = clock
        self._seconds = seconds
        self._resting: dict[str, datetime] = {}

    async def call(self, use: Use, work: Callable[[], Awaitable[T]]) -> T:
        if use.is_built_in:  # It keeps its own limits, and a timer costs more than a detector.
            return await work()
        if use.identity not in self._resting or self._resting[use.identity] < self._clock.now():
            try:
                async with asyncio.timeout(self._seconds):
                    return await work()
            except TimeoutError:
                self._resting[use.identity] = self._clock.now() + _REST
        raise Unavailable(f"it did not answer within {self._seconds:g} seconds")
