"""Counts requests by the minute."""

from cachetools import TTLCache

from modbot.clock import Clock


class RateLimit:
    """A limit on what one address or account does in the minute after its first request."""

    def __init__(self, clock: Clock, most: int) -> None:
        self._most = most
        # Each count is in a list, since storing it again would start its minute again.
        self._counts: TTLCache[str, list[int]] = TTLCache(
            10_000, 60, lambda: clock.now().timestamp()
        )

    def is_reached(self, key: str) -> bool:
        return self._counts.get(key, [0])[0] >= self._most

    def count(self, key: str) -> None:
        self._counts.setdefault(key, [0])[0] += 1
