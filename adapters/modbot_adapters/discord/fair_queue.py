"""A queue in which one flooded server does not keep the others waiting."""

import asyncio
from collections import deque
from collections.abc import Callable

from modbot import Joined, Left, Message, Reacted, Renamed

QueuedEvent = Message | Joined | Left | Renamed | Reacted

_BACKLOG = 50_000


class FairQueue:
    """A bounded queue for each server. When they are full, the longest loses its newest event."""

    def __init__(self, dropped: Callable[[int], None]) -> None:
        self._dropped = dropped
        self._queues: dict[str, deque[QueuedEvent]] = {}
        self._size = 0
        self._filled = asyncio.Event()

    def put(self, event: QueuedEvent) -> None:
        if (queue := self._queues.get(event.community.id)) is None:
            queue = self._queues[event.community.id] = deque()
        queue.append(event)
        self._size += 1
        self._filled.set()
        if self._size > _BACKLOG:
            max(self._queues.values(), key=len).pop()
            self._size -= 1
            self._dropped(1)

    async def take(self, most: int) -> list[QueuedEvent]:
        """Wait for events, and return an equal share from each server, oldest first."""
        while not self._size:
            self._filled.clear()
            await self._filled.wait()
        batch: list[QueuedEvent] = []
        share = max(1, most // len(self._queues))
        for server in list(self._queues)[:most]:
            queue = self._queues.pop(server)
            batch += [queue.popleft() for _ in range(min(share, len(queue)))]
            if queue:
                self._queues[server] = queue
        self._size -= len(batch)
        return batch
