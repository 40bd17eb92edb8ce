"""Each community's feedback, held in memory."""

import asyncio

from modbot.judging.feedback.text_index import FeedbackIndex
from modbot.store.store import Store


class FeedbackCache:
    """Whoever changes feedback calls `refresh` afterwards."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._memories: dict[str, FeedbackIndex] = {}
        self._versions: dict[str, object] = {}
        self._refreshing = asyncio.Lock()

    def of(self, community: str) -> FeedbackIndex | None:
        return self._memories.get(community)

    async def refresh(self) -> None:
        """Read again the communities whose feedback has changed, in this process or another."""
        async with self._refreshing:
            versions = await self._store.read(lambda tx: tx.feedback.versions())
            for community in self._versions.keys() - versions.keys():
                del self._memories[community]
            for community, version in versions.items():
                if self._versions.get(community) != version:
                    await self._load(community)
            self._versions = versions

    async def _load(self, community: str) -> None:
        lessons = await self._store.read(lambda tx: tx.feedback.given_in(community))
        self._memories[community] = FeedbackIndex(self._store.vault.hash_key, lessons)
