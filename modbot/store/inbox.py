"""Messages that are still waiting to be judged, encrypted."""

from collections.abc import Sequence

from sqlalchemy import delete, insert, select

from modbot.store.queries import Queries
from modbot.store.tables import inbox
from modbot.values.chat import Message


class InboxQueries(Queries):
    """The queries on messages that wait to be judged."""

    async def keep(self, messages: Sequence[Message]) -> list[int]:
        """Returns their numbers."""
        rows = [{"message": self._vault.seal(message)} for message in messages]
        # SQLite returns rows in no set order, but no two sealed values are equal.
        stored = await self._db.execute(insert(inbox).returning(inbox), rows)
        numbers = {row.message: row.id for row in stored}
        return [numbers[row["message"]] for row in rows]

    async def waiting(self) -> dict[int, Message | None]:
        """By number, oldest first. None stands for a message that another key sealed."""
        rows = await self._db.execute(select(inbox).order_by(inbox.c.id))
        return {row.id: self._vault.unseal(Message, row.message) for row in rows}

    async def drop(self, numbers: Sequence[int]) -> None:
        await self._db.execute(delete(inbox).where(inbox.c.id.in_(numbers)))
