"""The check for a text that is disguised, as spam is to get past filters."""

from typing import NamedTuple

from modbot.text.disguises import DisguisedWords, count_disguised_words
from modbot.values.verdicts import Verdict

_SEVERAL = 3
_MUCH_OF_THE_TEXT = 0.2
_WITH_ROUTE, _ALONE = 82, 72


class DisguisedText(NamedTuple):
    """A text with at least one disguised word."""

    words: DisguisedWords
    has_route: bool
    """The text holds a link or a handle."""

    @property
    def signal(self) -> str:
        """The term for the model."""
        if self.words.total < _SEVERAL:
            return "§a disguised word"
        return "§disguise" if self._hides_words else "§fancy font"

    def verdict(self) -> Verdict | None:
        """Return the scored verdict, if there is enough disguise for one."""
        # Members use fancy fonts for fun, so those count only beside somewhere to go.
        if not (self._hides_words or (self.has_route and self.words.fancy >= _SEVERAL)):
            return None
        _, how = max(
            (self.words.invisible, "have invisible characters inside"),
            (self.words.mixed, "mix alphabets"),
            (self.words.fancy, "are in a fancy font"),
        )
        return Verdict(
            label="Ad",
            sub_label="Promotion",
            score=_WITH_ROUTE if self.has_route and self._hides_words else _ALONE,
            reason=f"disguise check: several words {how}",
        )

    @property
    def _hides_words(self) -> bool:
        hidden = self.words.invisible + self.words.mixed
        return hidden >= _SEVERAL and self.words.share >= _MUCH_OF_THE_TEXT


def disguise_in(prose: str, *, has_route: bool) -> DisguisedText | None:
    """Measure the disguise of a text whose links have been blanked."""
    words = count_disguised_words(prose)
    return DisguisedText(words, has_route) if words.total else None
