"""For testing plugins: the real bot in a room in memory, a clock, and builders."""

from modbot.testing.builders import member, message
from modbot.testing.clock import SkippingClock
from modbot.testing.room import ChatRoom

__all__ = ["ChatRoom", "SkippingClock", "member", "message"]
