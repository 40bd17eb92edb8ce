"""Commands that are still being carried out, encrypted."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from sqlalchemy import delete, insert, select

from modbot.store.queries import Queries
from modbot.store.tables import kept_commands
from modbot.values.chat import Community, Member, Message, Room
from modbot.values.commands import Replied


@dataclass(frozen=True, slots=True, kw_only=True)
class KeptCommand:
    """The part of an `Invocation` that outlives a restart."""

    id: str
    platform: str
    command: str
    text: str = ""
    options: Mapping[str, str] = field(default_factory=dict)
    names: Mapping[str, str] = field(default_factory=dict)
    caller: Member
    community: Community | None = None
    room: Room | None = None
    target: Message | None = None
    replied: Replied | None = None
    bot: str = ""
    language: str = ""
    discreet: bool
    message: str = ""


class KeptCommandQueries(Queries):
    """The queries on kept commands."""

    async def keep(self, command: KeptCommand) -> int:
        account = f"{command.platform}:{command.caller.id}"
        query = insert(kept_commands).returning(kept_commands.c.id)
        row = {"account": account, "command": self._vault.seal(command)}
        return int((await self._db.execute(query, row)).scalar_one())

    async def all(self) -> dict[int, KeptCommand | None]:
        """By number, oldest first. None stands for a command that another key sealed."""
        rows = await self._db.execute(select(kept_commands).order_by(kept_commands.c.id))
        return {row.id: self._vault.unseal(KeptCommand, row.command) for row in rows}

    async def drop(self, number: int) -> None:
        await self._db.execute(delete(kept_commands).where(kept_commands.c.id == number))
