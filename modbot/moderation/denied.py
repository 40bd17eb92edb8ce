"""The refusal that a member or a moderator gets for an answer."""

from modbot.config.locales.catalogue import Catalogue
from modbot.values.cards import Line, Span
from modbot.values.sanctions import Sanction


class Denied(Exception):
    """A refusal, as a sentence of the catalogue. Raised in a transaction, it rolls that back."""

    def __init__(self, key: str, **values: Span | int) -> None:
        super().__init__(key)
        self.key = key
        self.values = values

    def line(self, words: Catalogue) -> Line:
        return words.line(self.key, **self.values)


class LacksRight(Denied):
    """The refusal to a moderator who may not impose or lift this sanction."""

    def __init__(self, sanction: Sanction) -> None:
        super().__init__("deny.right")
        self._sanction = sanction

    def line(self, words: Catalogue) -> Line:
        return words.line(self.key, action=words.text(f"action.{self._sanction}"))
