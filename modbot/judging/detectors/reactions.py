"""The `reactions` detector."""

from datetime import timedelta

from cachebox import LRUCache
from pydantic import Field

from modbot.clock import Clock
from modbot.judging.detectors.newcomers import is_new, is_stranger
from modbot.judging.detectors.sliding_window import MOST_EVENTS, SlidingWindows
from modbot.plugins.detector import Detector, Pattern
from modbot.plugins.settings import Duration, Settings
from modbot.text.durations import format_duration
from modbot.values.chat import Message, platform_of
from modbot.values.events import Joined, Reacted
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

_REGULAR_FACTOR = 4
_MOST_NEWCOMERS = 20_000


class ReactionSettings(Settings):
    """The settings of the `reactions` detector."""

    messages: int = Field(25, ge=2, le=MOST_EVENTS // _REGULAR_FACTOR)
    """Different ones, for a newcomer who has not written. Others are reviewed at 4 times that."""
    within: Duration = timedelta(minutes=5)
    """By the reactions' own times."""


class Reactions(Detector[ReactionSettings]):
    """An account reacts to message after message, to draw people to its profile."""

    settings_model = ReactionSettings

    def __init__(self, settings: ReactionSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._windows = SlidingWindows[bool](settings.within, clock)
        self._silent = LRUCache[tuple[str, str], None](_MOST_NEWCOMERS)
        """Newcomers who are known not to have written. A restart empties it."""

    def forget(self, platform: str, member: str) -> None:
        def is_theirs(key: tuple[str, str]) -> bool:
            return (platform_of(key[0]), key[1]) == (platform, member)

        self._windows.drop(lambda key, *_: is_theirs(key))
        for key in list(filter(is_theirs, self._silent)):
            del self._silent[key]

    async def inspect(self, message: Message, facts: Facts) -> None:
        self._silent.pop((message.community.id, message.author.id), None)

    async def observe(self, event: Joined | Reacted, facts: Facts) -> Pattern | None:
        key, limit = (event.community.id, event.member.id), self.settings.messages
        if facts.first_seen and is_new(facts):
            self._silent[key] = None
        if not isinstance(event, Reacted):
            return None
        recent = self._windows.add(key, event.message, is_stranger(facts), event.at)
        reason = (
            f"reactions to {len(recent)} messages within {format_duration(self.settings.within)}"
        )
        if len(recent) >= limit and is_new(facts) and key in self._silent:
            reason = f"{reason}, from a newcomer who has not written"
            return Pattern(Verdict.block("Spam", sub_label="Reactions", reason=reason))
        was_stranger = any(entry.event for entry in recent)
        if len(recent) >= limit * (1 if was_stranger else _REGULAR_FACTOR):
            return Pattern(Verdict.review("Spam", sub_label="Reactions", reason=reason))
        return None
