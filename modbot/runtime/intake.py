"""Takes events from the adapters, and makes sure that none is lost once it is confirmed."""

import asyncio
from collections import defaultdict
from collections.abc import Coroutine
from functools import partial
from typing import Any

from modbot.commands.dispatch import Dispatcher
from modbot.errors import describe
from modbot.judging.images.limits import images_in
from modbot.moderation.state.services import Services
from modbot.runtime.image_queue import ImageQueue
from modbot.runtime.pipeline import Pipeline
from modbot.values.chat import Message, platform_of
from modbot.values.commands import Invocation
from modbot.values.events import Entered, Event, Joined, Moved, Reacted, Requested

_PATIENCE = 0.25
"""Seconds to wait for an outcome before keeping the message instead. Few ever wait so long."""

_MOST_AT_ONCE = 5000
_MOST_IN_ONE_COMMUNITY = 300
"""More than can wait for a provider, and few enough that another's deletion is not far behind."""


class Intake:
    """A slow provider holds up its own messages, and never an adapter's next batch."""

    def __init__(
        self, services: Services, pipeline: Pipeline, images: ImageQueue, dispatcher: Dispatcher
    ) -> None:
        self._dispatcher = dispatcher
        self._services = services
        self._pipeline = pipeline
        self._images = images
        self._tasks: set[asyncio.Task[None]] = set()
        self._places = asyncio.Semaphore(_MOST_AT_ONCE)
        self._places_in: defaultdict[str, asyncio.Semaphore] = defaultdict(
            partial(asyncio.Semaphore, _MOST_IN_ONE_COMMUNITY)
        )

    async def handle(self, *events: Event) -> None:
        """Return once each event's outcome is stored, or the message is kept until judged."""
        judging: dict[asyncio.Task[None], Message] = {}
        keeping: list[asyncio.Task[None]] = []
        commands: dict[str, asyncio.Task[None]] = {}
        noting: dict[str, asyncio.Task[None]] = {}
        for event in events:
            if isinstance(event, Message):
                text = await self._start(event, after=noting.get(event.author.id))
                if images := self._follow(event, text):  # Bound to be slow, so not waited for.
                    keeping.append(self._spawn(self._keep(event, images)))
                else:
                    judging[text] = event
            elif isinstance(event, Invocation):
                caller = event.caller.id
                obeying = self._spawn(self._obey(event, commands.get(caller) or noting.get(caller)))
                if not _reads_images(event):
                    commands[caller] = obeying
            elif isinstance(event, Entered):  # If that is lost, a message says the same.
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
        if judging:
            _, slow = await asyncio.wait(judging, timeout=_PATIENCE)
            if slow:
                await asyncio.gather(*(self._keep(judging[t], t) for t in judging if t in slow))
        if keeping:
            await asyncio.gather(*keeping)
        if commands:
            await asyncio.wait(commands.values())

    async def resume(self) -> None:
        """Judge the messages that were kept when the bot last stopped."""
        kept = await self._services.store.read(lambda tx: tx.inbox.waiting())
        for number, message in kept.items():
            if message is None:
                self._services.alerts.tell("Messages kept under another key could not be judged.")
                self._spawn(self._release(number, None))
            elif self._services.serves(message.community.id):
                text = await self._start(message)
                self._spawn(self._release(number, self._follow(message, text) or text))

    async def idle(self) -> None:
        while self._tasks:
            await asyncio.wait(self._tasks)

    async def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        await self.idle()

    async def _start(
        self, message: Message, after: asyncio.Task[None] | None = None
    ) -> asyncio.Task[None]:
        own = self._places_in[message.community.id]
        await own.acquire()
        await self._places.acquire()

        def leave(_: object) -> None:
            own.release()
            self._places.release()

        task = self._spawn(self._moderate(self._pipeline, message, after))
        task.add_done_callback(leave)
        return task

    def _follow(self, message: Message, text: asyncio.Task[None]) -> asyncio.Task[None] | None:
        """Judge the message's images after its text, if the queue admits them."""
        if not self._images.admit(message):
            return None

        task = self._spawn(self._moderate(self._images, message, after=text))
        task.add_done_callback(lambda _: self._images.leave())
        return task

    async def _moderate(
        self, stage: Pipeline | ImageQueue, message: Message, after: asyncio.Task[None] | None
    ) -> None:
        if after:
            await after
        try:
            await self._services.persist(lambda: stage.moderate(message))
        except Exception as error:  # Trying this message again would hold up all that follow.
            self._services.metrics.dropped.labels(platform_of(message.community.id), "error").inc()
            self._services.alerts.tell(f"A message could not be judged: {describe(error)}")

    async def _note(
        self,
        event: Joined | Requested | Reacted | Moved | Entered,
        after: asyncio.Task[None] | None = None,
    ) -> None:
        if after:
            await after
        try:
            await self._services.persist(partial(self._pipeline.note, event))
        except Exception as error:
            self._services.alerts.tell(f"An event could not be taken in: {describe(error)}")

    async def _obey(self, invocation: Invocation, after: asyncio.Task[None] | None) -> None:
        """One caller's commands run in order. Nothing waits for the replies, which may be slow."""
        if after:
            await after
        if invocation.community:
            await self._services.persist(partial(self._pipeline.meet, invocation.community))
        call = await self._services.persist(partial(self._dispatcher.run, invocation))
        self._spawn(self._dispatcher.reply(call))

    async def _keep(self, message: Message, judging: asyncio.Task[None]) -> None:
        store = self._services.store
        number = await self._services.persist(
            lambda: store.write(lambda tx: tx.inbox.keep(message))
        )
        self._spawn(self._release(number, judging))

    async def _release(self, number: int, judging: asyncio.Task[None] | None) -> None:
        if judging:
            await judging
        store = self._services.store
        await self._services.persist(lambda: store.write(lambda tx: tx.inbox.drop(number)))

    def _spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task


def _reads_images(invocation: Invocation) -> bool:
    """That takes seconds, which no text may wait for. A crash meanwhile leaves it unanswered."""
    target = invocation.target
    return invocation.command == "flag" and target is not None and bool(images_in(target))
