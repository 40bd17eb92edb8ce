"""Remembers recent events under a key, in bounded memory."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Generic, TypeVar

from modbot.clock import Clock
from modbot.plugins.detector import Pattern
from modbot.values.chat import Message
from modbot.values.verdicts import Verdict

E = TypeVar("E")

LONGEST = 200
"""The most events in one trail, and so the highest threshold that can be met."""

_GENERATION = 3000


@dataclass(slots=True)
class WindowEvent(Generic[E]):
    """One event of a trail."""

    event: E
    at: datetime
    weight: float
    reported_with: str | None = None
    """The event whose verdict has covered this one."""


class SlidingWindows(Generic[E]):
    """Two generations of trails. The older is forgotten when the newer is full, or `within` old."""

    def __init__(self, within: timedelta, clock: Clock) -> None:
        self._within = within
        self._clock = clock
        self._newer: dict[Hashable, dict[str, WindowEvent[E]]] = {}
        self._older: dict[Hashable, dict[str, WindowEvent[E]]] = {}
        self._room = 0
        self._until: datetime | None = None

    def add(
        self, key: Hashable, name: str, event: E, at: datetime, weight: float = 1
    ) -> list[WindowEvent[E]]:
        """Return the trail's events of the last `within`, by their own times.

        An event that comes again under its `name` counts once, and one that is too late not at all.
        """
        now = self._clock.now()
        if self._room <= 0 or self._until is None or now > self._until:
            self._older, self._newer = self._newer, {}
            self._room, self._until = _GENERATION, now + self._within
        if (trail := self._newer.get(key)) is None:
            trail = self._newer[key] = self._older.pop(key, {})
            self._room -= len(trail)
        self._room -= 1
        step = trail.setdefault(name, WindowEvent(event, at, weight))
        if len(trail) == 1:
            return [step]
        since = max([each.at for each in trail.values()]) - self._within
        for old in [name for name, each in trail.items() if each.at < since]:
            del trail[old]
        if len(trail) > LONGEST:
            del trail[next(iter(trail))]
        return list(trail.values()) if name in trail else []


def is_posted(message: Message) -> bool:
    """Whether a member has just posted it. A webhook is a feed, or a bridge for many people."""
    return not message.edited and message.author.kind != "webhook"


def pattern_of(
    verdict: Verdict, message: Message, steps: Iterable[WindowEvent[Message]]
) -> Pattern:
    """Each earlier message is named once, and again only if the same message is judged again."""
    earlier = []
    for step in steps:
        if step.reported_with in (None, message.id):
            step.reported_with = message.id
            earlier.append(step.event)
    return Pattern(verdict, tuple(each for each in earlier if each.id != message.id))
