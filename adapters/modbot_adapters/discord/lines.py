"""Lines up events by server, so that one flooded server does not keep the others waiting."""

import asyncio
from collections import deque
from collections.abc import Callable

from modbot import Joined, Message, Reacted

Waiting = Message | Joined | Reacted

_BACKLOG = 50_000


class Lines:
    """When they are full, the longest loses its newest events."""

    def __init__(self, dropped: Callable[[int], None]) -> None:
        self._dropped = dropped
        self._lines: dict[str, deque[Waiting]] = {}
        self._size = 0
        self._filled = asyncio.Event()

    def put(self, event: Waiting) -> None:
        if (line := self._lines.get(event.community.id)) is None:
            line = self._lines[event.community.id] = deque()
        line.append(event)
        self._size += 1
        self._filled.set()
        if self._size > _BACKLOG:
            max(self._lines.values(), key=len).pop()
            self._size -= 1
            self._dropped(1)

    async def take(self, most: int) -> list[Waiting]:
        """An equal share from each server, each in its own order."""
        while not self._size:
            self._filled.clear()
            await self._filled.wait()
        batch: list[Waiting] = []
        share = max(1, most // len(self._lines))
        for server in list(self._lines)[:most]:
            line = self._lines.pop(server)
            batch += [line.popleft() for _ in range(min(share, len(line)))]
            if line:
                self._lines[server] = line
        self._size -= len(batch)
        return batch
