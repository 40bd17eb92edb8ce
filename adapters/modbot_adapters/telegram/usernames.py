"""Remembers who has which username: a mention carries no id, and the Bot API looks none up."""

from collections import OrderedDict

from modbot import Member
from modbot_adapters.telegram.connection import Json
from modbot_adapters.telegram.senders import name_of

_KEPT = 20_000


class Usernames:
    def __init__(self) -> None:
        self._owners: OrderedDict[str, Member] = OrderedDict()
        self._by_id: dict[str, str] = {}

    def note(self, party: Json) -> None:
        """Take note of a user or chat as Telegram shows it now."""
        owner = Member(id=str(party["id"]), name=name_of(party))
        # A username that was given up may be somebody else's by now.
        self._drop(self._by_id.get(owner.id, ""))
        if username := party.get("username", "").lower():
            self._drop(username)
            self._owners[username], self._by_id[owner.id] = owner, username
            if len(self._owners) > _KEPT:
                self._drop(next(iter(self._owners)))

    def owner(self, mention: str) -> Member | None:
        return self._owners.get(mention.removeprefix("@").lower())

    def _drop(self, username: str) -> None:
        if owner := self._owners.pop(username, None):
            del self._by_id[owner.id]
