"""Which messages make up each recent album, so that one bad caption takes them all."""

from datetime import datetime, timedelta

from sqlalchemy import delete, select

from modbot.store.cases import subject_of
from modbot.store.section import Section
from modbot.store.tables import album_parts
from modbot.values.chat import Message

_DELETABLE_FOR = timedelta(hours=48)  # Telegram lets no bot delete an older message.


class Albums(Section):
    async def add_part(self, message: Message, now: datetime) -> list[str]:
        """Record one part, and return the ids of all that have arrived."""
        subject = subject_of(message)
        await self._db.execute(
            delete(album_parts).where(album_parts.c.seen_at < now - _DELETABLE_FOR)
        )
        await self._put(album_parts, subject=subject, message=message.id, seen_at=now)
        query = select(album_parts.c.message).where(album_parts.c.subject == subject)
        return list(await self._db.scalars(query))
