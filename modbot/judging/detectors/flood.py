"""The `flood` detector."""

from datetime import timedelta

from cachebox import LRUCache
from pydantic import Field

from modbot.clock import Clock
from modbot.judging.detectors.newcomers import is_new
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

_MOST_ROOMS = 10_000


class FloodSettings(Settings):
    """The settings of the `flood` detector."""

    messages: int = Field(10, ge=2, le=MOST_EVENTS // 2)
    """A regular's message counts half if it follows somebody else's."""
    within: Duration = timedelta(seconds=8)
    """By the messages' own times."""


class Flood(Detector[FloodSettings]):
    """One member writes faster than anybody can read."""

    settings_model = FloodSettings

    def __init__(self, settings: FloodSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._windows = SlidingWindows[Message](settings.within, clock)
        self._last_author = LRUCache[tuple[str, str], str](_MOST_ROOMS)

    def forget(self, platform: str, member: str) -> None:
        forget_author(self._windows, platform, member)
        for room in [room for room, last in self._last_author.items() if last == member]:
            del self._last_author[room]

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        if not is_posted(message):
            return None
        community, member = message.community.id, message.author.id
        weight = 0.5 if self._follows_another(message) and not is_new(facts) else 1
        recent = self._windows.add(
            (community, member), message.id, message, message.sent_at, weight
        )
        if len(recent) < self.settings.messages:
            return None
        weights = {_send_key(entry.event): entry.weight for entry in reversed(recent)}
        if sum(weights.values()) < self.settings.messages:
            return None
        reason = f"{len(weights)} messages within {format_duration(self.settings.within)}"
        return pattern_of(Verdict.block("Spam", sub_label="Flood", reason=reason), message, recent)

    def _follows_another(self, message: Message) -> bool:
        room, member = (message.community.id, message.room.id), message.author.id
        before, self._last_author[room] = self._last_author.get(room, member), member
        return before != member


def _send_key(message: Message) -> object:
    """A key shared by messages sent with one tap: an album, or Telegram's forwards of one time."""
    return message.sent_at if message.forwarded else message.album or message.id
