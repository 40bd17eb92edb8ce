"""Sliding windows of recent events, in bounded memory."""

from collections.abc import Callable, Hashable, Iterable, MutableMapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Generic, TypeVar

from cachetools import TTLCache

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


class SlidingWindows(Generic[E]):
    """The events of the last `within`, for each key. The longest idle key is forgotten first."""

    def __init__(self, within: timedelta, clock: Clock) -> None:
        self._within = within
        # Kept for longer than `within`, because an event can arrive later than its own time.
        self._windows: MutableMapping[Hashable, dict[str, WindowEvent[E]]] = TTLCache(
            _MOST_EVENTS_IN_ALL, ttl=2 * within, timer=clock.now, getsizeof=len
        )

    def add(
        self, key: Hashable, name: str, event: E, at: datetime, weight: float = 1
    ) -> list[WindowEvent[E]]:
        """Return the key's events of the last `within`, by their own times.

        An event that comes again under its `name` counts once, and one that is too late not at all.
        """
        try:
            window = self._windows[key]
        except KeyError:
            window = {}
        window.setdefault(name, WindowEvent(event, at, weight))
        if len(window) > 1:
            since = max([each.at for each in window.values()]) - self._within
            for old in [name for name, each in window.items() if each.at < since]:
                del window[old]
            if len(window) > MOST_EVENTS:
                del window[next(iter(window))]
        self._windows[key] = window  # The cache measures and dates a value only when it is stored.
        return list(window.values()) if name in window else []

    def drop(self, where: Callable[[Any, str, E], bool]) -> None:
        """Remove the events chosen by their key, their name and themselves."""
        for key, window in list(self._windows.items()):
            for name in [name for name, each in window.items() if where(key, name, each.event)]:
                del window[name]
            if not window:
                self._windows.pop(key, None)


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
