"""The `mentions` detector."""

from datetime import timedelta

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


class MentionSettings(Settings):
    """The settings of the `mentions` detector."""

    members: int = Field(10, ge=2, le=MOST_EVENTS // 2)
    """Different ones. A regular, who may be calling a team, is only reviewed until twice that.

    Role pings and `@everyone` are left to Discord's own permissions.
    """
    within: Duration = timedelta(seconds=30)
    """By the messages' own times."""


class Mentions(Detector[MentionSettings]):
    """One member pings many others."""

    settings_model = MentionSettings

    def __init__(self, settings: MentionSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._windows = SlidingWindows[Message](settings.within, clock)

    def forget(self, platform: str, member: str) -> None:
        forget_author(self._windows, platform, member)

    async def inspect(self, message: Message, facts: Facts) -> Verdict | Pattern | None:
        pings = message.mentions or message.unknown_mentions
        if not (pings and is_posted(message) and _pinged(message)):
            return None
        key = message.community.id, message.author.id
        recent = self._windows.add(key, message.id, message, message.sent_at)
        count = len(set().union(*(_pinged(entry.event) for entry in recent)))
        if count < self.settings.members:
            return None
        reason = f"{count} members mentioned within {format_duration(self.settings.within)}"
        if count < 2 * self.settings.members and not is_new(facts):
            return Verdict.review("Spam", sub_label="Mentions", reason=reason)
        verdict = Verdict.block("Spam", sub_label="Mentions", reason=reason)
        return pattern_of(verdict, message, recent)


def _pinged(message: Message) -> set[str]:
    """Discord lists the member replied to among the mentions."""
    pinged = (*message.mentions, *message.unknown_mentions)
    return {member for member in pinged if member != message.reply_to}
