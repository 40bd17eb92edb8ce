"""The record of how far each server's messages have been judged."""

import asyncio
import contextlib
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable

from modbot import Clock, Message, Storage, Unavailable
from modbot_adapters.discord.messages import snowflake_of

_KEY = "judged up to"
_SAVE_SECONDS = 5
_OUT_OF_ORDER = 5000 << 22
"""Five seconds as a difference of message ids, which hold milliseconds above the 22nd bit."""


class Checkpoints:
    """For each server, the stored id of the message up to which all have been judged.

    A checkpoint errs on the early side, since judging a message twice does no harm.
    """

    def __init__(self, storage: Callable[[str], Storage], clock: Clock) -> None:
        self._storage = storage
        self._clock = clock
        self._stored: dict[str, int] = {}
        self._newest: dict[str, int] = {}
        self._active: set[str] = set()
        self._unsaved = asyncio.Event()
        self._held_back: defaultdict[str, set[int]] = defaultdict(set)
        self._gaps: Counter[str] = Counter()

    async def read(self, community: str) -> int | None:
        """Return a server's checkpoint, or None if the bot has never run there."""
        checkpoint: int | None = await self._storage(community).get(_KEY)
        if checkpoint is not None:
            self._stored[community] = checkpoint
        return checkpoint

    async def write(self, community: str, checkpoint: int) -> None:
        if checkpoint > self._stored.get(community, 0):
            await self._storage(community).set(_KEY, checkpoint)
            self._stored[community] = checkpoint

    def open_gap(self, community: str) -> None:
        """Freeze a server's checkpoint while messages that the bot missed are still to be read."""
        self._gaps[community] += 1

    async def close_gap(self, community: str) -> None:
        """Saves at once, or a bot that keeps being killed would have ever more to read again."""
        self._gaps -= Counter([community])
        await self._save(self._newest.keys() & {community}, active=[community])

    def hold_back(self, community: str, message: str) -> None:
        """Keep the checkpoint before a delayed message, until that is judged or released."""
        self._held_back[community].add(int(message))

    def release(self, community: str, message: str) -> None:
        if community in self._held_back:
            self._held_back[community].discard(snowflake_of(message))

    def note(self, judged: Iterable[object]) -> None:
        for event in judged:
            if isinstance(event, Message):
                community = event.community.id
                newest = self._newest.get(community, 0)
                self._newest[community] = max(snowflake_of(event.id), newest)
                self.release(community, event.id)
                self._active.add(community)
                self._unsaved.set()

    async def keep_saving(self) -> None:
        """Save the checkpoints every few seconds, until cancelled."""
        while True:
            await self._unsaved.wait()
            await self._clock.sleep(_SAVE_SECONDS)
            active, self._active = self._active, set()
            if not active:
                self._unsaved.clear()
            await self.save(active)

    async def save(self, active: Iterable[str] = ()) -> None:
        """Store the checkpoints: 5 s early in `active` servers, as messages arrive out of order."""
        await self._save(self._newest, active)

    async def _save(self, communities: Iterable[str], active: Iterable[str]) -> None:
        checkpoints = {c: self._newest[c] for c in communities if c not in self._gaps}
        for community in checkpoints.keys() & active:
            checkpoints[community] -= _OUT_OF_ORDER
        for community in checkpoints.keys() & self._held_back:
            checkpoints[community] = min(
                [checkpoints[community], *(x - 1 for x in self._held_back[community])]
            )
        with contextlib.suppress(Unavailable):
            await asyncio.gather(
                *(self.write(c, checkpoint) for c, checkpoint in checkpoints.items())
            )
