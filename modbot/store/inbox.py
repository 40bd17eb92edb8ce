"""Messages that are still waiting to be judged, encrypted."""

from sqlalchemy import delete, insert, select

from modbot.store.queries import Queries
from modbot.store.tables import inbox
from modbot.values.chat import Message


class InboxQueries(Queries):
    """The queries on messages that wait to be judged."""

    async def keep(self, message: Message) -> int:
        query = insert(inbox).returning(inbox.c.id)
        result = await self._db.execute(query, {"message": self._vault.seal(message)})
        return int(result.scalar_one())

    async def waiting(self) -> dict[int, Message | None]:
        """By number, oldest first. None stands for a message that another key sealed."""
        rows = await self._db.execute(select(inbox).order_by(inbox.c.id))
        return {row.id: self._vault.unseal(Message, row.message) for row in rows}

    async def drop(self, number: int) -> None:
        await self._db.execute(delete(inbox).where(inbox.c.id == number))
