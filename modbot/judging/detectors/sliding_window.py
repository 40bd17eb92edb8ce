"""Sliding windows of recent events, in bounded memory."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Generic, TypeVar

from modbot.clock import Clock
from modbot.plugins.detector import Pattern
from modbot.values.chat import Message, platform_of
from modbot.values.verdicts import Verdict

E = TypeVar("E")

MOST_EVENTS = 200
"""The most events in one window, and so the highest threshold that can be met."""

_MOST_EVENTS_IN_ALL = 4500


@dataclass(slots=True)
class WindowEvent(Generic[E]):
    """One event in a window."""

    event: E
    at: datetime
    weight: float
    reported_with: str | None = None
    """The name of the event whose verdict has covered this one."""


@dataclass(slots=True)
class _Window(Generic[E]):
    """One key's events, by their names."""

    events: dict[str, WindowEvent[E]]
    added_at: datetime
    """When the latest arrived, by the clock."""


class SlidingWindows(Generic[E]):
    """The events of the last `within`, for each key. The longest idle key is forgotten first."""

    def __init__(self, within: timedelta, clock: Clock) -> None:
        self._within = within
        # Longer than `within`, because an event can arrive later than its own time.
        self._longest_idle = 2 * within
        self._clock = clock
        # The longest idle first. An LRU cache would call back to count a window at every event.
        self._windows: OrderedDict[Hashable, _Window[E]] = OrderedDict()
        self._events_in_all = 0

    def add(
        self, key: Hashable, name: str, event: E, at: datetime, weight: float = 1
    ) -> list[WindowEvent[E]]:
        """Return the key's events of the last `within`, by their own times.

        An event that comes again under its `name` counts once, and one that is too late not at all.
        """
        now = self._clock.now()
        self._drop_oldest(idle_since=now - self._longest_idle)
        entry = WindowEvent(event, at, weight)
        if (window := self._windows.pop(key, None)) is None:
            self._windows[key] = _Window({name: entry}, now)
            self._events_in_all += 1
            return [entry]
        events, before = window.events, len(window.events)
        events.setdefault(name, entry)
        since = max([each.at for each in events.values()]) - self._within
        for old in [name for name, each in events.items() if each.at < since]:
            del events[old]
        if len(events) > MOST_EVENTS:
            del events[next(iter(events))]
        self._windows[key], window.added_at = window, now
        self._events_in_all += len(events) - before
        return list(events.values()) if name in events else []

    def drop(self, where: Callable[[Any, str, E], bool]) -> None:
        """Remove the events chosen by their key, their name and themselves."""
        for key, window in list(self._windows.items()):
            events = window.events
            for name in [name for name, each in events.items() if where(key, name, each.event)]:
                del events[name]
                self._events_in_all -= 1
            if not events:
                del self._windows[key]

    def _drop_oldest(self, idle_since: datetime) -> None:
        """Drop the idle windows, and as many more as make room for one event."""
        windows = self._windows
        while windows and (
            self._events_in_all >= _MOST_EVENTS_IN_ALL
            or next(iter(windows.values())).added_at <= idle_since
        ):
            self._events_in_all -= len(windows.popitem(last=False)[1].events)


def forget_author(windows: SlidingWindows[Message], platform: str, member: str) -> None:
    windows.drop(
        lambda _key, _name, x: (platform_of(x.community.id), x.author.id) == (platform, member)
    )


def is_posted(message: Message) -> bool:
    """Whether a member has just posted it. A webhook is a feed, or a bridge for many people."""
    return not message.edited and message.author.kind != "webhook"


def pattern_of(
    verdict: Verdict, message: Message, recent: Iterable[WindowEvent[Message]]
) -> Pattern:
    """The verdict, with the earlier messages that no other message's verdict has covered."""
    earlier = []
    for entry in recent:
        if entry.reported_with in (None, message.id):
            entry.reported_with = message.id
            earlier.append(entry.event)
    return Pattern(verdict, tuple(each for each in earlier if each.id != message.id))
