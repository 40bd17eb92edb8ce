"""The owners of usernames. A mention carries no id, and the Bot API looks none up."""

from cachetools import FIFOCache

from modbot import Member
from modbot_adapters.telegram.api_client import Json
from modbot_adapters.telegram.senders import name_of

_KEPT = 20_000


class Usernames:
    """A bounded map from a username to the member who was last seen with it."""

    def __init__(self) -> None:
        # Both get and lose the same members in the same order, so they evict the same one.
        self._owners: FIFOCache[str, Member] = FIFOCache(_KEPT)
        self._by_id: FIFOCache[str, str] = FIFOCache(_KEPT)

    def note(self, party: Json) -> None:
        """Take note of a user or chat as Telegram shows it now."""
        owner = Member(id=str(party["id"]), name=name_of(party))
        # A username that was given up may be somebody else's by now.
        self._drop(self._by_id.get(owner.id, ""))
        if username := party.get("username", "").lower():
            self._drop(username)
            self._owners[username], self._by_id[owner.id] = owner, username

    def owner(self, mention: str) -> Member | None:
        return self._owners.get(mention.removeprefix("@").lower())

    def _drop(self, username: str) -> None:
        if owner := self._owners.pop(username, None):
            del self._by_id[owner.id]
