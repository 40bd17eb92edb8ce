"""The guard against a plugin that hangs or exits."""

import asyncio
from collections.abc import Awaitable, Callable
from datetime import datetime, timedelta
from typing import TypeVar

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.errors import Unavailable, describe

T = TypeVar("T")

_SUSPENSION = timedelta(minutes=1)


class PluginTimeout:
    """A time limit on calls to plugins that are not built in.

    After one call has run out of time, the plugin's calls fail at once for a minute.
    """

    def __init__(self, clock: Clock, seconds: float) -> None:
        self._clock = clock
        self._seconds = seconds
        self._suspended_until: dict[str, datetime] = {}

    async def call(self, spec: PluginSpec, work: Callable[[], Awaitable[T]]) -> T:
        if spec.is_built_in:  # It keeps its own limits, and a timer costs more than a detector.
            return await work()
        if (
            spec.identity not in self._suspended_until
            or self._suspended_until[spec.identity] < self._clock.now()
        ):
            try:
                async with asyncio.timeout(self._seconds):
                    return await work()
            except TimeoutError:
                self._suspended_until[spec.identity] = self._clock.now() + _SUSPENSION
            except (SystemExit, asyncio.CancelledError) as error:
                if (task := asyncio.current_task()) and task.cancelling():
                    raise
                raise Unavailable(describe(error)) from None
        raise Unavailable(f"it did not answer within {self._seconds:g} seconds")
