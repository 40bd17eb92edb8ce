"""The `repeats` and `crossposts` detectors: one member posts one thing again and again."""

from datetime import timedelta

from pydantic import Field

from modbot.clock import Clock
from modbot.judging.detectors.canonical_text import canonical_text, weighted_length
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

_SHORT = 12  # Letters: "lol", "good night", and another bot's commands.


class RepeatSettings(Settings):
    """The settings of the `repeats` detector."""

    times: int = Field(5, ge=2, le=MOST_EVENTS // 2)
    """A text of under 12 letters takes twice as many."""
    within: Duration = timedelta(seconds=30)
    """By the messages' own times."""


class Repeats(Detector[RepeatSettings]):
    """One member posts the same message many times."""

    settings_model = RepeatSettings

    def __init__(self, settings: RepeatSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._windows = SlidingWindows[Message](settings.within, clock)

    def forget(self, platform: str, member: str) -> None:
        forget_author(self._windows, platform, member)

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        text, files = canonical_text(message.content), _files(message)
        if not (is_posted(message) and (text or files)):
            return None
        key = hash((message.community.id, message.author.id, text, files))
        recent = self._windows.add(key, message.id, message, message.sent_at)
        if len(recent) < self.settings.times:
            return None
        times = len({entry.event.album or entry.event.id for entry in recent})
        if times < self.settings.times * (1 if files else _threshold_factor(text)):
            return None
        reason = f"the same message {times} times within {format_duration(self.settings.within)}"
        return pattern_of(Verdict.block("Spam", sub_label="Repeat", reason=reason), message, recent)


class CrosspostSettings(Settings):
    """The settings of the `crossposts` detector."""

    rooms: int = Field(4, ge=2, le=MOST_EVENTS // 2)
    """A text of under 12 letters takes twice as many.

    On Discord, the same file means the same size, type and dimensions.
    """
    within: Duration = timedelta(seconds=30)
    """By the messages' own times."""


class Crossposts(Detector[CrosspostSettings]):
    """One member posts the same text or files in many rooms, as a stolen account does."""

    settings_model = CrosspostSettings

    def __init__(self, settings: CrosspostSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._windows = SlidingWindows[Message](settings.within, clock)

    def forget(self, platform: str, member: str) -> None:
        forget_author(self._windows, platform, member)

    async def inspect(self, message: Message, facts: Facts) -> Pattern | None:
        if not is_posted(message):
            return None
        # A message with files is compared by them alone, since its caption may vary.
        files = _files(message)
        what, content = ("files", files) if files else ("text", canonical_text(message.content))
        key = hash((message.community.id, message.author.id, content))
        recent = self._windows.add(key, message.id, message, message.sent_at)
        if len(recent) < self.settings.rooms or not content:
            return None
        rooms = len({entry.event.room.id for entry in recent})
        if rooms < self.settings.rooms * (1 if files else _threshold_factor(content)):
            return None
        reason = f"the same {what} in {rooms} rooms within {format_duration(self.settings.within)}"
        verdict = Verdict.block("Spam", sub_label="Crosspost", reason=reason)
        return pattern_of(verdict, message, recent)


def _files(message: Message) -> str:
    files = message.attachments
    return "\n".join(sorted(x.key for x in files if x.key)) if files else ""


def _threshold_factor(text: str) -> int:
    return 2 if weighted_length(text) < _SHORT else 1
