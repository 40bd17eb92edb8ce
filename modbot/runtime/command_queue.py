"""Runs commands beside the messages, and keeps a slow one until it has been carried out."""

import asyncio
from collections.abc import Awaitable, Callable, Coroutine
from dataclasses import fields
from functools import partial
from typing import Any, TypeVar

from modbot.clock import Clock
from modbot.commands.dispatch import Dispatcher
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.outages import until_available
from modbot.moderation.state.platforms import Platforms
from modbot.runtime.pipeline import Pipeline
from modbot.store.kept_commands import KeptCommand
from modbot.store.store import Store
from modbot.values.cards import Card
from modbot.values.commands import Invocation

T = TypeVar("T")
Task = asyncio.Task[None]


class CommandQueue:
    """The commands under way. One caller's changes are made in the order in which they came."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        platforms: Platforms,
        pipeline: Pipeline,
        dispatcher: Dispatcher,
        alerts: Alerts,
        spawn: Callable[[Coroutine[Any, Any, None]], Task],
    ) -> None:
        self._store = store
        self._clock = clock
        self._platforms = platforms
        self._pipeline = pipeline
        self._dispatcher = dispatcher
        self._alerts = alerts
        self._spawn = spawn
        self._latest: dict[tuple[str, str], Task] = {}
        self._interrupted: dict[int, KeptCommand] = {}

    def start(self, invocation: Invocation, after: Task | None = None) -> Task | None:
        """Return its task if it changes something, and so must be awaited or kept."""
        caller = invocation.platform, invocation.caller.id
        task = self._spawn(self._run(invocation, self._latest.get(caller), after))
        if self._dispatcher.only_reads(invocation):
            return None

        def forget(_: object) -> None:
            if self._latest.get(caller) is task:
                del self._latest[caller]

        if not self._dispatcher.is_slow(invocation):
            self._latest[caller] = task
            task.add_done_callback(forget)
        return task

    async def keep(self, invocation: Invocation, running: Task) -> None:
        """Store the command until its task ends."""
        kept = KeptCommand(**_shared_fields(invocation))
        number = await self._until_available(
            lambda: self._store.write(lambda tx: tx.kept_commands.keep(kept))
        )
        self._spawn(self._release(number, running))

    async def load(self) -> None:
        """Read the commands that were kept when the bot last stopped."""
        for number, kept in (await self._store.read(lambda tx: tx.kept_commands.all())).items():
            if kept is None:
                self._alerts.tell("Commands kept under another key could not be carried out.")
                self._spawn(self._release(number, None))
            elif kept.community is None or self._platforms.serves(kept.community.id):
                self._interrupted[number] = kept

    def resume(self, platform: str) -> None:
        """Run those of a platform that has connected, and can now say who has which rights."""
        for number, kept in list(self._interrupted.items()):
            if kept.platform == platform:
                del self._interrupted[number]
                respond = partial(self._answer_late, kept)
                running = self.start(Invocation(**_shared_fields(kept), respond=respond))
                self._spawn(self._release(number, running))

    async def _answer_late(self, kept: KeptCommand, card: Card) -> str | None:
        adapter = self._platforms.adapters[kept.platform]
        if kept.discreet or kept.room is None:
            await adapter.tell(kept.caller.id, card)
            return None
        return await adapter.post(kept.room.id, card)

    async def _run(self, invocation: Invocation, *earlier: Task | None) -> None:
        for task in filter(None, earlier):
            await task
        if invocation.community:
            await self._until_available(partial(self._pipeline.meet, invocation.community))
        context = await self._until_available(partial(self._dispatcher.run, invocation))
        self._spawn(self._dispatcher.reply(context))  # Nothing waits for it: it may be slow.

    async def _release(self, number: int, running: Task | None) -> None:
        if running:
            await running
        await self._until_available(
            lambda: self._store.write(lambda tx: tx.kept_commands.drop(number))
        )

    def _until_available(self, step: Callable[[], Awaitable[T]]) -> Awaitable[T]:
        return until_available(step, self._clock, self._alerts)


def _shared_fields(command: Invocation | KeptCommand) -> dict[str, Any]:
    return {field.name: getattr(command, field.name) for field in fields(KeptCommand)}
