"""For testing plugins: the real bot in a room in memory, a clock, builders, and adapter checks."""

from modbot.testing.builders import member, message
from modbot.testing.card_text import text_of
from modbot.testing.clock import SkippingClock
from modbot.testing.conformance import AdapterConformance
from modbot.testing.driver import AdapterDriver
from modbot.testing.room import ChatRoom

__all__ = [
    "AdapterConformance",
    "AdapterDriver",
    "ChatRoom",
    "SkippingClock",
    "member",
    "message",
    "text_of",
]
