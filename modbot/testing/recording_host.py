"""A host that keeps what an adapter reports, in place of the bot."""

import asyncio
import contextlib
from collections.abc import AsyncIterator, Callable
from typing import TypeVar

from modbot.plugins.adapter import Host
from modbot.testing.driver import AdapterDriver
from modbot.values.cards import Card
from modbot.values.commands import Command, Invocation
from modbot.values.events import Event

E = TypeVar("E")

COMMAND = Command(name="ping", descriptions=dict.fromkeys(["en", "zh", "ru"], "Ping"))


class RecordingHost(Host):
    """The `Host` of the conformance suite. It has one command, and answers each use of any."""

    def __init__(self, driver: AdapterDriver) -> None:
        self._timeout = driver.timeout
        self._is_connected = False
        self._events: list[Event] = []
        self._changed = asyncio.Event()
        self._running = asyncio.create_task(driver.adapter.run(self))
        self._running.add_done_callback(lambda _: self._changed.set())

    @property
    def commands(self) -> list[Command]:
        return [COMMAND]

    def connected(self) -> None:
        self._is_connected = True
        self._changed.set()

    async def handle(self, *events: Event) -> None:
        for event in events:
            if isinstance(event, Invocation):
                await event.respond(Card(lines=(("Pong",),)))
        self._events += events
        self._changed.set()

    async def idle(self) -> None:
        """Nothing is ever due."""

    def dropped(self, cause: str, count: int = 1) -> None:
        """A check that misses an event fails by itself."""

    def alert(self, problem: str) -> None:
        """The contract has no rule on alerts."""

    async def reported(self, kind: type[E], count: int = 1) -> list[E]:
        """Wait for that many events of a kind, and return all so far."""

        def found() -> list[E]:
            return [event for event in self._events if isinstance(event, kind)]

        await self._until(lambda: len(found()) >= count, f"report {count} {kind.__name__}")
        return found()

    @classmethod
    @contextlib.asynccontextmanager
    async def running(cls, driver: AdapterDriver) -> AsyncIterator["RecordingHost"]:
        """Run the driver's adapter for as long as the block lasts."""
        host = cls(driver)
        try:
            await host._until(lambda: host._is_connected, "call `host.connected`")
            yield host
        finally:
            host._running.cancel()
            await asyncio.wait([host._running], timeout=driver.timeout)
            await driver.adapter.close()
        if not host._running.done():
            raise AssertionError("`run` did not end when it was cancelled")
        if not host._running.cancelled():
            host._running.result()

    async def _until(self, holds: Callable[[], bool], duty: str) -> None:
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(self._timeout):
                while not (holds() or self._running.done()):
                    await self._changed.wait()
                    self._changed.clear()
        if not holds():
            cause = self._running.exception() if self._running.done() else None
            raise AssertionError(f"`run` did not {duty}") from cause
