"""The adapters of a running bot, and where each can act."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

from modbot.plugins.adapter import Adapter
from modbot.values.chat import platform_of

_UNHEALTHY_AFTER = timedelta(minutes=2)


class Platforms:
    """Each platform's adapter, and whether it is connected."""

    def __init__(self, adapters: Mapping[str, Adapter[Any]]) -> None:
        self.adapters = adapters
        self.connected: set[str] = set()
        """The platforms that can be acted on right now."""
        self.down_since: dict[str, dict[str, datetime]] = {name: {} for name in adapters}
        """For each platform, the connections that its adapter is trying to get back."""

    def is_healthy(self, platform: str, now: datetime) -> bool:
        """Whether its adapter runs, and has not been reconnecting for long."""
        down_since = min(self.down_since[platform].values(), default=now)
        return platform in self.connected and now - down_since < _UNHEALTHY_AFTER

    def adapter_of(self, community: str) -> Adapter[Any]:
        return self.adapters[platform_of(community)]

    def serves(self, community: str) -> bool:
        """Whether the community is this process's to act in."""
        adapter = self.adapters.get(platform_of(community))
        return adapter is not None and adapter.serves(community)

    def can_act_in(self, community: str) -> bool:
        return platform_of(community) in self.connected and self.serves(community)
