"""Each community's feedback, held in memory."""

from modbot.judging.feedback.text_index import FeedbackIndex
from modbot.moderation.state.table_cache import TableCache
from modbot.store.changes import Changes
from modbot.store.store import Store


class FeedbackCache(TableCache):
    """A `FeedbackIndex` for each community that has any feedback."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._indexes: dict[str, FeedbackIndex] = {}
        self._versions: dict[str, object] = {}

    def of(self, community: str) -> FeedbackIndex | None:
        return self._indexes.get(community)

    def _is_changed_by(self, changes: Changes) -> bool:
        return changes.feedback

    async def _read(self) -> None:
        versions = await self._store.read(lambda tx: tx.feedback.versions())
        for community in self._indexes.keys() - versions.keys():
            del self._indexes[community]
        for community, version in versions.items():
            if self._versions.get(community) != version:
                await self._load(community)
        self._versions = versions

    async def _load(self, community: str) -> None:
        given = await self._store.read(lambda tx: tx.feedback.given_in(community))
        self._indexes[community] = FeedbackIndex(self._store.vault.hash_key, given)
