"""The `repeats` and `crossposts` detectors: one member posts one thing again and again."""

from datetime import timedelta

from pydantic import Field

from modbot.clock import Clock
from modbot.judging.detectors.canonical_text import gist, length
from modbot.judging.detectors.sliding_window import LONGEST, SlidingWindows, is_posted, pattern_of
from modbot.plugins.detector import Detector, Pattern
from modbot.plugins.settings import Duration, Settings
from modbot.text.durations import format_duration
from modbot.values.chat import Message
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

_SHORT = 12  # Letters: "lol", "good night", and another bot's commands.


class RepeatSettings(Settings):
    times: int = Field(5, ge=2, le=LONGEST // 2)
    """A text of under 12 letters takes twice as many."""
    within: Duration = timedelta(seconds=30)
    """By the messages' own times."""


class Repeats(Detector[RepeatSettings]):
    """One member posts the same message many times."""

    settings_model = RepeatSettings

    def __init__(self, settings: RepeatSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._trails = SlidingWindows[Message](settings.within, clock)

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        text, files = gist(message.content), _files(message)
        if not (is_posted(message) and (text or files)):
            return None
        key = hash((message.community.id, message.author.id, text, files))
        steps = self._trails.add(key, message.id, message, message.sent_at)
        if len(steps) < self.settings.times:
            return None
        times = len({step.event.album or step.event.id for step in steps})
        if times < self.settings.times * (1 if files else _leeway(text)):
            return None
        reason = f"the same message {times} times within {format_duration(self.settings.within)}"
        return pattern_of(Verdict.block("Spam", sub_label="Repeat", reason=reason), message, steps)


class CrosspostSettings(Settings):
    rooms: int = Field(4, ge=2, le=LONGEST // 2)
    """A text of under 12 letters takes twice as many."""
    within: Duration = timedelta(seconds=30)
    """By the messages' own times."""


class Crossposts(Detector[CrosspostSettings]):
    """One member posts the same text or files in many rooms, as a stolen account does."""

    settings_model = CrosspostSettings

    def __init__(self, settings: CrosspostSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._trails = SlidingWindows[Message](settings.within, clock)

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        if not is_posted(message):
            return None
        # Beside files, the text is a caption or their name, and may differ or be the same.
        files = _files(message)
        what, content = ("files", files) if files else ("text", gist(message.content))
        key = hash((message.community.id, message.author.id, content))
        steps = self._trails.add(key, message.id, message, message.sent_at)
        if len(steps) < self.settings.rooms or not content:
            return None
        rooms = len({step.event.room.id for step in steps})
        if rooms < self.settings.rooms * (1 if files else _leeway(content)):
            return None
        reason = f"the same {what} in {rooms} rooms within {format_duration(self.settings.within)}"
        verdict = Verdict.block("Spam", sub_label="Crosspost", reason=reason)
        return pattern_of(verdict, message, steps)


def _files(message: Message) -> str:
    return "\n".join(sorted(x.key for x in message.attachments)) if message.attachments else ""


def _leeway(text: str) -> int:
    return 2 if length(text) < _SHORT else 1
