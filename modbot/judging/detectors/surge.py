"""The `surge` detector."""

from datetime import timedelta

from pydantic import Field

from modbot.clock import Clock
from modbot.judging.detectors.sliding_window import MOST_EVENTS, SlidingWindows
from modbot.plugins.detector import Detector
from modbot.plugins.settings import Duration, Settings
from modbot.text.durations import format_duration
from modbot.values.chat import platform_of
from modbot.values.events import Joined, Reacted
from modbot.values.standing import Facts
from modbot.values.verdicts import Verdict

_OLDEST_JOIN = timedelta(minutes=10)


class SurgeSettings(Settings):
    """The settings of the `surge` detector."""

    joins: int = Field(20, ge=2, le=MOST_EVENTS)
    """Of different accounts."""
    within: Duration = timedelta(seconds=60)
    """By the joins' own times."""


class Surge(Detector[SurgeSettings]):
    """Many accounts join at once. It says nothing against any one of them."""

    settings_model = SurgeSettings

    def __init__(self, settings: SurgeSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._windows = SlidingWindows[None](settings.within, clock)

    def forget(self, platform: str, member: str) -> None:
        self._windows.drop(lambda key, name, _: (platform_of(key), name) == (platform, member))

    async def observe(self, event: Joined | Reacted, facts: Facts) -> Verdict | None:
        # A surge in the backlog, from while the bot was off, is no reason for a lockdown now.
        if not isinstance(event, Joined) or self.clock.now() - event.at > _OLDEST_JOIN:
            return None
        recent = self._windows.add(event.community.id, event.member.id, None, event.at)
        if len(recent) < self.settings.joins or any(entry.reported_with for entry in recent):
            return None
        recent[-1].reported_with = event.member.id
        reason = f"{len(recent)} accounts joined within {format_duration(self.settings.within)}"
        return Verdict.review("Raid", sub_label="Surge", reason=reason)
