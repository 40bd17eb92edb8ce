"""For testing plugins: the real bot in a room in memory, a clock, and builders."""

from modbot.testing.builders import member, message
from modbot.testing.card_text import text_of
from modbot.testing.clock import SkippingClock
from modbot.testing.room import ChatRoom

__all__ = ["ChatRoom", "SkippingClock", "member", "message", "text_of"]
