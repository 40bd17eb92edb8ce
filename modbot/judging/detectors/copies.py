"""The `copies` detector."""

import re
from datetime import timedelta

from pydantic import Field

from modbot.clock import Clock
from modbot.judging.detectors.canonical_text import canonical_text, weighted_length
from modbot.judging.detectors.common_phrases import CommonPhrases
from modbot.judging.detectors.near_duplicates import NearDuplicates
from modbot.judging.detectors.newcomers import is_new, is_stranger
from modbot.judging.detectors.sliding_window import (
    MOST_EVENTS,
    SlidingWindows,
    forget_author,
    is_posted,
    pattern_of,
)
from modbot.plugins.detector import Detector, Pattern
from modbot.plugins.settings import Duration, Settings
from modbot.text.durations import format_duration
from modbot.values.chat import Message
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

# Two links to one site look alike, and a spammer varies the numbers and whom they ping.
_VARIABLE = re.compile(r"(?:\w{1,10}://|@)\S*|\d+")
_LINK = re.compile(r"://|\w\.\w{2,20}/")
_COMPARABLE = 8  # Letters. A shorter text matches only an identical one.
_GREETING = 12  # Letters. A shorter text may be the hello of a crowd that followed an invite.
_DISTINCTIVE = 40  # Letters. Unrelated people can write the same shorter text by chance.


class CopySettings(Settings):
    """The settings of the `copies` detector."""

    accounts: int = Field(15, ge=2, le=MOST_EVENTS // 4)
    """A text of under 40 letters, without a link that all share, takes twice as many.

    It also takes twice as many new accounts as there are regulars saying the same. Newcomers who
    say under 12 letters are only challenged and escalated, and thirty unseen accounts of unknown
    age only escalated.
    """
    within: Duration = timedelta(seconds=60)
    """By the messages' own times."""


class Copies(Detector[CopySettings]):
    """Many new accounts post nearly the same text. What regulars are saying too is left alone."""

    settings_model = CopySettings

    def __init__(self, settings: CopySettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._near_duplicates = NearDuplicates()
        self._windows = SlidingWindows[Message](settings.within, clock)
        self._common_phrases = CommonPhrases()

    def forget(self, platform: str, member: str) -> None:
        forget_author(self._windows, platform, member)

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        community, at, new = message.community.id, message.sent_at, is_new(facts)
        if not is_posted(message):
            return None
        if not (new or is_stranger(facts)):
            self._common_phrases.add(_exact_key(message), message.author.id, at)
            return None
        letters = canonical_text(_VARIABLE.sub("", message.content))
        if (group := self._group_id(message, letters)) is None:
            return None
        recent = self._windows.add((community, group, new), message.id, message, at)
        if len(recent) < self.settings.accounts:
            return None
        copies = [entry.event for entry in recent]
        accounts = len({each.author.id for each in copies})
        regulars = self._common_phrases.count(
            set(map(_exact_key, copies)), at - self.settings.within
        )
        is_distinctive = weighted_length(letters) >= _DISTINCTIVE or self._share_a_link(
            message, copies
        )
        needed = self.settings.accounts * (1 if new and is_distinctive else 2)
        if accounts < max(needed, 2 * regulars) or not (new or is_distinctive):
            return None
        who, span = "new" if new else "unknown", format_duration(self.settings.within)
        reason = f"{accounts} {who} accounts posted nearly the same within {span}"
        is_certain = new and (is_distinctive or weighted_length(letters) >= _GREETING)
        make_verdict = Verdict.block if is_certain else Verdict.review
        return pattern_of(make_verdict("Raid", sub_label="Copies", reason=reason), message, recent)

    def _share_a_link(self, message: Message, copies: list[Message]) -> bool:
        link = next((word for word in message.content.split() if _LINK.search(word)), None)
        return (
            bool(link)
            and sum(str(link) in each.content for each in copies) >= self.settings.accounts
        )

    def _group_id(self, message: Message, letters: str) -> int | None:
        files = tuple(each.key for each in message.attachments if each.key)
        if not files and weighted_length(letters) >= _COMPARABLE:
            return self._near_duplicates.group_id(message.community.id, letters)
        whole = files or canonical_text(message.content)
        return hash(whole) if whole else None


def _exact_key(message: Message) -> int:
    return hash((message.community.id, canonical_text(message.content)))
