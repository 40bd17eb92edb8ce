"""The `copies` detector."""

import re
from datetime import timedelta

from pydantic import Field

from modbot.clock import Clock
from modbot.judging.detectors.canonical_text import gist, length
from modbot.judging.detectors.common_phrases import CommonPhrases
from modbot.judging.detectors.near_duplicates import NearDuplicates
from modbot.judging.detectors.newcomers import is_new, is_stranger
from modbot.judging.detectors.sliding_window import LONGEST, SlidingWindows, is_posted, pattern_of
from modbot.plugins.detector import Detector, Pattern
from modbot.plugins.settings import Duration, Settings
from modbot.text.durations import format_duration
from modbot.values.chat import Message
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

# Two links to one site look alike, and a spammer varies the numbers and whom they ping.
_VARIABLE = re.compile(r"(?:\w{1,10}://|@)\S*|\d+")
_LINK = re.compile(r"://|\w\.\w{2,20}/")
_COMPARABLE = 8  # Letters. A shorter text has to be the very same.
_GREETING = 12  # Letters. A crowd that says no more than this may have come by an invite.
_TELLING = 40  # Letters. People choose the same shorter words by themselves.


class CopySettings(Settings):
    accounts: int = Field(15, ge=2, le=LONGEST // 4)
    """A text of under 40 letters, without a link that all share, takes twice as many."""
    within: Duration = timedelta(seconds=60)
    """By the messages' own times."""


class Copies(Detector[CopySettings]):
    """Many new accounts post nearly the same text. What regulars are saying too is left alone."""

    settings_model = CopySettings

    def __init__(self, settings: CopySettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._families = NearDuplicates()
        self._trails = SlidingWindows[Message](settings.within, clock)
        self._chorus = CommonPhrases()

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        community, at, new = message.community.id, message.sent_at, is_new(facts)
        if not is_posted(message):
            return None
        if not (new or is_stranger(facts)):
            self._chorus.add(_very_same(message), message.author.id, at)
            return None
        letters = gist(_VARIABLE.sub("", message.content))
        if (family := self._family(message, letters)) is None:
            return None
        steps = self._trails.add((community, family, new), message.id, message, at)
        if len(steps) < self.settings.accounts:
            return None
        copies = [step.event for step in steps]
        accounts = len({each.author.id for each in copies})
        regulars = self._chorus.count(set(map(_very_same, copies)), at - self.settings.within)
        is_telling = length(letters) >= _TELLING or self._share_a_link(message, copies)
        needed = self.settings.accounts * (1 if new and is_telling else 2)
        if accounts < max(needed, 2 * regulars) or not (new or is_telling):
            return None
        who, span = "new" if new else "unknown", format_duration(self.settings.within)
        reason = f"{accounts} {who} accounts posted nearly the same within {span}"
        is_certain = new and (is_telling or length(letters) >= _GREETING)
        find = Verdict.block if is_certain else Verdict.review
        return pattern_of(find("Raid", sub_label="Copies", reason=reason), message, steps)

    def _share_a_link(self, message: Message, copies: list[Message]) -> bool:
        link = next((word for word in message.content.split() if _LINK.search(word)), None)
        return (
            bool(link)
            and sum(str(link) in each.content for each in copies) >= self.settings.accounts
        )

    def _family(self, message: Message, letters: str) -> int | None:
        files = tuple(each.key for each in message.attachments)
        if not files and length(letters) >= _COMPARABLE:
            return self._families.name(message.community.id, letters)
        whole = files or gist(message.content)
        return hash(whole) if whole else None


def _very_same(message: Message) -> int:
    return hash((message.community.id, gist(message.content)))
