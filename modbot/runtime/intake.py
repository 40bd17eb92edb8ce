"""Takes events from the adapters, and makes sure that none is lost once it is confirmed."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from functools import partial
from typing import Any

from modbot.clock import Clock
from modbot.commands.dispatch import Dispatcher
from modbot.errors import describe
from modbot.moderation.state.alerts import Alerts
from modbot.moderation.state.metrics import Metrics
from modbot.moderation.state.outages import until_available
from modbot.moderation.state.platforms import Platforms
from modbot.runtime.command_queue import CommandQueue
from modbot.runtime.image_queue import ImageQueue
from modbot.runtime.kept_messages import KeptMessages
from modbot.runtime.pipeline import Pipeline
from modbot.store.store import Store
from modbot.values.chat import Message, platform_of
from modbot.values.commands import Invocation
from modbot.values.events import (
    Entered,
    Event,
    Joined,
    Left,
    MembershipNotice,
    Moderated,
    Moved,
    Reacted,
    Renamed,
    Requested,
)

_WAIT_FOR_OUTCOME = 0.25
"""Seconds to wait for an outcome before keeping the event instead. Few ever wait so long."""

_MOST_AT_ONCE = 5000
_MOST_IN_ONE_COMMUNITY = 300
"""Above what may wait for a provider, yet low enough not to delay another community for long."""


class Intake:
    """The entry for every event. A slow provider holds up its own messages, and no others."""

    def __init__(
        self,
        *,
        store: Store,
        clock: Clock,
        platforms: Platforms,
        pipeline: Pipeline,
        images: ImageQueue,
        dispatcher: Dispatcher,
        alerts: Alerts,
        metrics: Metrics,
    ) -> None:
        self._store = store
        self._clock = clock
        self._platforms = platforms
        self._pipeline = pipeline
        self._images = images
        self._dispatcher = dispatcher
        self._commands = CommandQueue(
            store=store,
            clock=clock,
            platforms=platforms,
            pipeline=pipeline,
            dispatcher=dispatcher,
            alerts=alerts,
            spawn=self._spawn,
        )
        self._kept = KeptMessages(store, clock, alerts, self._spawn)
        self._alerts = alerts
        self._metrics = metrics
        self._tasks: set[asyncio.Task[None]] = set()
        self._slots = asyncio.Semaphore(_MOST_AT_ONCE)
        self._slots_in: defaultdict[str, asyncio.Semaphore] = defaultdict(
            partial(asyncio.Semaphore, _MOST_IN_ONE_COMMUNITY)
        )

    async def handle(self, *events: Event) -> None:
        """Return once each event's outcome is stored, or the event is kept until it has one."""
        judging: dict[asyncio.Task[None], Message] = {}
        slow: dict[asyncio.Task[None], Message] = {}
        commands: dict[asyncio.Task[None], Invocation] = {}
        noting: dict[str, asyncio.Task[None]] = {}
        running_in: dict[tuple[str, str], asyncio.Task[None]] = {}
        for event in self._with_entries_last(events):
            if isinstance(event, Message):
                command = running_in.get((event.community.id, event.id))
                text = await self._start_text(event, after=command or noting.get(event.author.id))
                if images := self._start_images(event, text):
                    slow[images] = event  # It is bound to be, so it is not waited for.
                else:
                    judging[text] = event
            elif isinstance(event, Invocation):
                if running := self._commands.start(event, after=noting.get(event.caller.id)):
                    commands[running] = event
                    if typed_in := self._message_with_entries(event):
                        running_in[typed_in] = running
            elif isinstance(event, Entered):
                # Not awaited: if a crash loses it, the community's next message records it too.
                self._spawn(self._note(event))
            elif isinstance(event, Moved):
                await asyncio.gather(*noting.values())
                await self._spawn(self._note(event))
            else:  # One member's events keep their order, and a raid's share their commits.
                noting[event.member.id] = self._spawn(
                    self._note(event, noting.get(event.member.id))
                )
        if noting:
            await asyncio.gather(*noting.values())
        await _wait_briefly([*judging, *commands])
        slow |= {task: message for task, message in judging.items() if not task.done()}
        if slow or commands:
            await asyncio.gather(
                self._kept.keep(slow),
                *(self._commands.keep(use, x) for x, use in commands.items() if not x.done()),
            )

    def connected(self, platform: str) -> None:
        self._commands.resume(platform)

    async def resume(self) -> None:
        """Judge the messages that were kept when the bot last stopped."""
        await self._commands.load()
        kept = await self._store.read(lambda tx: tx.inbox.waiting())
        for number, message in kept.items():
            if message is None:
                self._alerts.tell("Messages kept under another key could not be judged.")
                self._kept.drop_after(number, None)
            elif self._platforms.serves(message.community.id):
                text = await self._start_text(message)
                self._kept.drop_after(number, self._start_images(message, text) or text)

    async def idle(self) -> None:
        while self._tasks:
            ended, _ = await asyncio.wait(self._tasks)
            self._tasks -= ended  # One that was cancelled before it began has not left by itself.

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        await self.idle()

    def _message_with_entries(self, event: Event) -> tuple[str, str] | None:
        if isinstance(event, Invocation) and event.community and event.message:
            typed_in = event.community.id, event.message
            return typed_in if self._dispatcher.takes_entries(event) else None
        return None

    def _with_entries_last(self, events: Sequence[Event]) -> Sequence[Event]:
        """A message such as `/allow WORD` follows its command, which finds out who typed it."""
        if not (late := set(filter(None, map(self._message_with_entries, events)))):
            return events
        return sorted(
            events, key=lambda x: isinstance(x, Message) and (x.community.id, x.id) in late
        )

    async def _start_text(
        self, message: Message, after: asyncio.Task[None] | None = None
    ) -> asyncio.Task[None]:
        own = self._slots_in[message.community.id]
        await own.acquire()
        await self._slots.acquire()
        # Not by `_spawn`: the event loop would schedule a callback for every message.
        task = asyncio.create_task(self._moderate_text(message, after))
        self._tasks.add(task)
        return task

    async def _moderate_text(self, message: Message, after: asyncio.Task[None] | None) -> None:
        try:
            await self._moderate(self._pipeline.moderate, message, after)
        finally:
            self._tasks.discard(asyncio.current_task())
            self._slots_in[message.community.id].release()
            self._slots.release()

    def _start_images(
        self, message: Message, text: asyncio.Task[None]
    ) -> asyncio.Task[None] | None:
        """Judge the message's images after its text, if the queue admits them."""
        if not message.attachments:
            return None
        return self._images.submit(
            message, lambda work: self._spawn(self._moderate(work, message, after=text))
        )

    async def _moderate(
        self,
        work: Callable[[Message], Awaitable[None]],
        message: Message,
        after: asyncio.Task[None] | None,
    ) -> None:
        if after:
            await after
        if not message.edited and self._dispatcher.has_admins_entries(message):
            return
        try:
            await until_available(partial(work, message), self._clock, self._alerts)
        except Exception as error:  # Trying this message again would hold up all that follow.
            self._metrics.dropped.labels(platform_of(message.community.id), "error").inc()
            self._alerts.tell(f"A message could not be judged: {describe(error)}")

    async def _note(
        self,
        event: Joined
        | Left
        | Requested
        | Renamed
        | Reacted
        | Moderated
        | MembershipNotice
        | Moved
        | Entered,
        after: asyncio.Task[None] | None = None,
    ) -> None:
        if after:
            await after
        try:
            await until_available(partial(self._pipeline.note, event), self._clock, self._alerts)
        except Exception as error:
            self._alerts.tell(f"An event could not be taken in: {describe(error)}")

    def _spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task


async def _wait_briefly(tasks: Sequence[asyncio.Task[None]]) -> None:
    await asyncio.sleep(0)  # Most end in their first turn, and need neither timer nor callback.
    if running := [task for task in tasks if not task.done()]:
        await asyncio.wait(running, timeout=_WAIT_FOR_OUTCOME)
