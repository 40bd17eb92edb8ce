"""The record of where each member has written lately, saved in batches."""

import asyncio
from collections import deque
from collections.abc import Collection
from itertools import islice

from modbot.moderation.state.communities import CommunityDirectory
from modbot.moderation.state.member_cache import MemberCache
from modbot.store.recent_messages import RecentMessage
from modbot.store.store import Store, Transaction
from modbot.values.chat import platform_of

_MOST_UNSAVED = 20_000  # While the database is out of reach, the oldest give way.
_SAVED_AT_ONCE = 500


class RecentMessages:
    """The ids that are not in the store yet. Noting one costs no query."""

    def __init__(self, store: Store, communities: CommunityDirectory, members: MemberCache) -> None:
        self._store = store
        self._communities = communities
        self._members = members
        self._unsaved: deque[RecentMessage] = deque(maxlen=_MOST_UNSAVED)
        self._saving = asyncio.Lock()

    def note(self, message: RecentMessage) -> None:
        if self._communities.is_moderated(message.community):
            self._unsaved.append(message)

    async def save(self) -> None:
        """Once this returns, the store has all that was noted before."""
        async with self._saving:
            for _ in range(0, len(self._unsaved), _SAVED_AT_ONCE):
                taken = await self._store.write(self._save_oldest)
                while self._unsaved and self._unsaved[0] in taken:
                    self._unsaved.popleft()

    def drop(self, accounts: Collection[str]) -> None:
        kept = [message for message in self._unsaved if _account(message) not in accounts]
        self._unsaved = deque(kept, maxlen=_MOST_UNSAVED)

    async def _save_oldest(self, tx: Transaction) -> set[RecentMessage]:
        batch = list(islice(self._unsaved, _SAVED_AT_ONCE))
        forgotten = await self._members.just_forgotten(tx)
        await tx.recent_messages.add(
            message
            for message in batch
            if self._communities.current(message.community) == message.community
            if _account(message) not in forgotten
        )
        return set(batch)


def _account(message: RecentMessage) -> str:
    return f"{platform_of(message.community)}:{message.member}"
