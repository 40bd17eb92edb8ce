"""A platform in memory, on which the bot holds every right."""

import asyncio
from collections.abc import Sequence
from datetime import datetime

from modbot.clock import Clock
from modbot.plugins.adapter import Adapter, Host
from modbot.plugins.settings import Settings
from modbot.values.cards import Card
from modbot.values.commands import Audit, Powers
from modbot.values.sanctions import Restraints, Sanction


class MemoryAdapter(Adapter[Settings]):
    """An adapter that only records what the bot does."""

    post_interval = 0
    host: Host

    def __init__(self, settings: Settings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self.deleted: list[str] = []
        self.cards: list[tuple[str, Card]] = []
        """Each with the room, or the member, that it went to."""
        self._ends: dict[tuple[Sanction, str], datetime] = {}

    async def run(self, host: Host) -> None:
        self.host = host
        host.connected()
        await asyncio.Event().wait()

    async def delete(self, community: str, room: str, messages: Sequence[str], reason: str) -> None:
        self.deleted += messages

    async def post(self, room: str, card: Card) -> str:
        self.cards.append((room, card))
        return str(len(self.cards) - 1)

    async def edit(self, room: str, message: str, card: Card) -> None:
        self.cards[int(message)] = room, card

    async def tell(self, member: str, card: Card) -> None:
        await self.post(member, card)

    async def powers(self, community: str, member: str) -> Powers:
        return Powers()

    async def audit(self, community: str, room: str) -> Audit:
        return Audit(exposed=True)

    async def restraints(self, community: str, member: str) -> Restraints:
        return Restraints(
            muted_until=self.end("mute", member), banned_until=self.end("ban", member)
        )

    def end(self, sanction: Sanction, member: str) -> datetime | None:
        end = self._ends.get((sanction, member))
        return end if end and end > self.clock.now() else None

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        """Nothing is ever refused."""

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        self._ends["mute", member] = until
        return until

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        self._ends.pop(("mute", member), None)

    async def kick(self, community: str, member: str, reason: str) -> None:
        """There is no member list to change. The case records it."""

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        self._ends["ban", member] = until
        return until

    async def unban(self, community: str, member: str, reason: str) -> None:
        self._ends.pop(("ban", member), None)
