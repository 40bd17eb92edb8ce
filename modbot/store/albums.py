"""The record of each recent album's messages, so that a bad caption can delete them all."""

from datetime import datetime, timedelta

from sqlalchemy import delete, select

from modbot.store.cases import subject_of
from modbot.store.queries import Queries
from modbot.store.tables import album_parts
from modbot.values.chat import Message

_DELETABLE_FOR = timedelta(hours=48)  # Telegram lets no bot delete an older message.


class AlbumQueries(Queries):
    """The queries on the parts of albums."""

    async def add_part(self, message: Message, now: datetime) -> None:
        old = album_parts.c.seen_at < now - _DELETABLE_FOR
        await self._db.execute(delete(album_parts).where(old))
        await self._put(album_parts, subject=subject_of(message), message=message.id, seen_at=now)

    async def parts(self, subject: str) -> list[str]:
        """The ids of an album's messages so far; none for any other subject."""
        if "/album/" not in subject:
            return []
        query = select(album_parts.c.message).where(album_parts.c.subject == subject)
        return list(await self._db.scalars(query))
