"""The `flood` detector."""

from datetime import timedelta

from pydantic import Field

from modbot.clock import Clock
from modbot.judging.detectors.newcomers import is_new
from modbot.judging.detectors.sliding_window import LONGEST, SlidingWindows, is_posted, pattern_of
from modbot.plugins.detector import Detector, Pattern
from modbot.plugins.settings import Duration, Settings
from modbot.text.durations import format_duration
from modbot.values.chat import Message
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

_MOST_ROOMS = 10_000


class FloodSettings(Settings):
    messages: int = Field(10, ge=2, le=LONGEST // 2)
    """A regular's message counts half if it follows somebody else's."""
    within: Duration = timedelta(seconds=8)
    """By the messages' own times."""


class Flood(Detector[FloodSettings]):
    """One member writes faster than anybody can read."""

    settings_model = FloodSettings

    def __init__(self, settings: FloodSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._trails = SlidingWindows[Message](settings.within, clock)
        self._last_speaker: dict[tuple[str, str], str] = {}

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        if not is_posted(message):
            return None
        community, member = message.community.id, message.author.id
        weight = 0.5 if self._takes_turn(message) and not is_new(facts) else 1
        steps = self._trails.add((community, member), message.id, message, message.sent_at, weight)
        if len(steps) < self.settings.messages:
            return None
        posts = {_one_action(step.event): step.weight for step in reversed(steps)}
        if sum(posts.values()) < self.settings.messages:
            return None
        reason = f"{len(posts)} messages within {format_duration(self.settings.within)}"
        return pattern_of(Verdict.block("Spam", sub_label="Flood", reason=reason), message, steps)

    def _takes_turn(self, message: Message) -> bool:
        if len(self._last_speaker) >= _MOST_ROOMS:
            self._last_speaker.clear()
        room, member = (message.community.id, message.room.id), message.author.id
        before, self._last_speaker[room] = self._last_speaker.get(room, member), member
        return before != member


def _one_action(message: Message) -> object:
    """Telegram forwards many messages with one tap, and gives them one time."""
    return message.sent_at if message.forwarded else message.album or message.id
