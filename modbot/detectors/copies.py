"""The `copies` detector."""

import re
from datetime import datetime, timedelta

from pydantic import Field

from modbot.clock import Clock
from modbot.detectors.gist import gist, length
from modbot.detectors.likeness import Families
from modbot.detectors.newcomers import is_new, is_stranger
from modbot.detectors.trails import LONGEST, Trails, is_posted, pattern_of
from modbot.plugins.detector import Detector, Pattern
from modbot.plugins.settings import Duration, Settings
from modbot.text.durations import format_duration
from modbot.values.chat import Message
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

# Two links to one site look alike, and a spammer varies the numbers and whom they ping.
_VARIABLE = re.compile(r"\S*(?:://|@)\S*|\d+")
_LINK = re.compile(r"://|\w\.\w{2,}/")
_COMPARABLE = 8  # Letters. A shorter text has to be the very same.
_TELLING = 30  # Letters. People choose the same shorter words by themselves.
_MOST_COMMUNITIES = 10_000


class CopySettings(Settings):
    accounts: int = Field(10, ge=2, le=LONGEST // 4)
    """A text of under 30 letters and without a link takes twice as many."""
    within: Duration = timedelta(seconds=60)
    """By the messages' own times."""


class Copies(Detector[CopySettings]):
    """Many new accounts post nearly the same text. What regulars are saying too is left alone."""

    settings_model = CopySettings

    def __init__(self, settings: CopySettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._families = Families()
        self._trails = Trails[Message](settings.within, clock)
        self._chorus = Trails[None](settings.within, clock)
        self._watch_until: dict[str, datetime] = {}

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        community, at, new = message.community.id, message.sent_at, is_new(facts)
        doubted = new or is_stranger(facts)
        if not (is_posted(message) and self._watches(community, at, doubted)):
            return None
        content = message.content
        letters = gist(_VARIABLE.sub("", content))
        if (family := self._family(message, letters, doubted)) is None:
            return None
        if not doubted:
            self._chorus.add((community, family), message.author.id, None, at)
            return None
        steps = self._trails.add((community, family, new), message.id, message, at)
        if len(steps) < self.settings.accounts:
            return None
        is_telling = length(letters) >= _TELLING or _LINK.search(content) is not None
        accounts = len({step.event.author.id for step in steps})
        regulars = self._chorus.count((community, family), at - self.settings.within)
        needed = self.settings.accounts * (1 if new and is_telling else 2)
        if accounts < max(needed, 2 * regulars) or not (new or is_telling):
            return None
        who, span = "new" if new else "unknown", format_duration(self.settings.within)
        reason = f"{accounts} {who} accounts posted nearly the same within {span}"
        find = Verdict.block if new else Verdict.review
        return pattern_of(find("Raid", sub_label="Copies", reason=reason), message, steps)

    def _watches(self, community: str, at: datetime, doubted: bool) -> bool:
        """Regulars' messages are compared only for a while after a newcomer's."""
        if not doubted:
            return community in self._watch_until and at <= self._watch_until[community]
        if len(self._watch_until) >= _MOST_COMMUNITIES:
            self._watch_until.clear()
        self._watch_until[community] = at + self.settings.within
        return True

    def _family(self, message: Message, letters: str, doubted: bool) -> int | None:
        files = tuple(each.key for each in message.attachments)
        if not files and length(letters) >= _COMPARABLE:
            return self._families.name(message.community.id, letters, may_found=doubted)
        whole = files or gist(message.content)
        return hash(whole) if whole else None
