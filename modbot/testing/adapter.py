"""A platform in memory, on which the bot holds every right."""

import asyncio
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from modbot.clock import Clock
from modbot.plugins.adapter import Adapter, Host
from modbot.plugins.settings import Settings
from modbot.values.cards import Card
from modbot.values.commands import Audit, Powers
from modbot.values.sanctions import Restraints, Sanction


@dataclass
class MemoryChat:
    """What the platform itself holds, and so outlives a restart of the bot."""

    review_room: str | None = None
    """The one room that members cannot read."""
    deleted: list[str] = field(default_factory=list)
    cards: dict[str, tuple[str, Card]] = field(default_factory=dict)
    """By id, each with the room, or the member, that it went to."""
    told: set[str] = field(default_factory=set)
    """The ids of the cards that went to a member."""
    ends: dict[tuple[Sanction, str], datetime] = field(default_factory=dict)
    powers: dict[str, Powers] = field(default_factory=dict)
    absent: set[str] = field(default_factory=set)


class MemoryAdapter(Adapter[Settings]):
    """An adapter that only records what the bot does."""

    post_interval = 0
    host: Host

    def __init__(self, settings: Settings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self.chat = MemoryChat()

    async def run(self, host: Host) -> None:
        self.host = host
        host.connected()
        await asyncio.Event().wait()

    async def delete(self, community: str, room: str, messages: Sequence[str], reason: str) -> None:
        self.chat.deleted += messages

    async def post(self, room: str, card: Card) -> str:
        sent = f"card-{len(self.chat.cards)}"
        self.chat.cards[sent] = room, card
        return sent

    async def edit(self, room: str, message: str, card: Card) -> bool:
        if message in self.chat.deleted:
            return False
        self.chat.cards[message] = room, card
        return True

    async def tell(self, member: str, card: Card) -> None:
        self.chat.told.add(await self.post(member, card))

    async def powers(self, community: str, member: str) -> Powers:
        return self.chat.powers.get(member, Powers())

    async def audit(self, community: str, room: str) -> Audit:
        return Audit(exposed=room != self.chat.review_room)

    async def restraints(self, community: str, member: str) -> Restraints:
        return Restraints(
            muted_until=self.end("mute", member),
            banned_until=self.end("ban", member),
            present=member not in self.chat.absent,
        )

    def end(self, sanction: Sanction, member: str) -> datetime | None:
        end = self.chat.ends.get((sanction, member))
        return end if end and end > self.clock.now() else None

    async def require(self, sanction: Sanction, community: str, member: str) -> None:
        """Nothing is ever refused."""

    async def mute(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        self.chat.ends["mute", member] = until
        return until

    async def unmute(self, community: str, member: str, memo: str, reason: str) -> None:
        self.chat.ends.pop(("mute", member), None)

    async def kick(self, community: str, member: str, reason: str) -> None:
        self.chat.absent.add(member)

    async def ban(self, community: str, member: str, until: datetime, reason: str) -> datetime:
        self.chat.ends["ban", member] = until
        self.chat.absent.add(member)
        return until

    async def unban(self, community: str, member: str, reason: str) -> None:
        self.chat.ends.pop(("ban", member), None)
