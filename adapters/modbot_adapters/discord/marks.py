"""Remembers how far each server's messages have been judged."""

import asyncio
import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterable

from modbot import Clock, Message, Storage, Unavailable

_KEY = "judged up to"
_EVERY = 5  # Seconds.
_OUT_OF_ORDER = 5000 << 22  # A message's id holds its time, in milliseconds above the 22nd bit.


class Marks:
    """A mark is a message id. It errs on the early side, since judging twice does no harm."""

    def __init__(self, storage: Callable[[str], Storage], clock: Clock) -> None:
        self._storage = storage
        self._clock = clock
        self._stored: dict[str, int] = {}
        self._newest: dict[str, int] = {}
        self._active: set[str] = set()
        self._unsaved = asyncio.Event()
        self._held_back: defaultdict[str, set[int]] = defaultdict(set)
        self.behind: set[str] = set()
        """Servers with a gap that is still to be read. Their marks stand still."""

    async def read(self, community: str) -> int | None:
        """None at the bot's first start there."""
        mark: int | None = await self._storage(community).get(_KEY)
        if mark is not None:
            self._stored[community] = mark
        return mark

    async def write(self, community: str, mark: int) -> None:
        if mark > self._stored.get(community, 0):
            await self._storage(community).set(_KEY, mark)
            self._stored[community] = mark

    def hold_back(self, community: str, message: str) -> None:
        """Stay before a message that newer ones will overtake, until it is noted or let go."""
        self._held_back[community].add(int(message))

    def let_go(self, community: str, message: str) -> None:
        if community in self._held_back:
            self._held_back[community].discard(int(message))

    def note(self, judged: Iterable[object]) -> None:
        for event in judged:
            if isinstance(event, Message):
                community = event.community.id
                self._newest[community] = max(int(event.id), self._newest.get(community, 0))
                self.let_go(community, event.id)
                self._active.add(community)
                self._unsaved.set()

    async def keep(self) -> None:
        """Save the marks until cancelled."""
        while True:
            await self._unsaved.wait()
            await self._clock.sleep(_EVERY)
            active, self._active = self._active, set()
            if not active:
                self._unsaved.clear()
            await self.save(active)

    async def save(self, active: Iterable[str] = ()) -> None:
        """In an active server, a slightly older message may still be on its way."""
        marks = {c: newest for c, newest in self._newest.items() if c not in self.behind}
        for community in marks.keys() & active:
            marks[community] -= _OUT_OF_ORDER
        for community in marks.keys() & self._held_back:
            marks[community] = min([marks[community], *(x - 1 for x in self._held_back[community])])
        with contextlib.suppress(Unavailable):
            await asyncio.gather(*(self.write(c, mark) for c, mark in marks.items()))
