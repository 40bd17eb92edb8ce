"""The adapters of a running bot, and where each can act."""

from collections.abc import Mapping
from typing import Any

from modbot.plugins.adapter import Adapter
from modbot.values.chat import platform_of


class Platforms:
    """Each platform's adapter, and whether it is connected."""

    def __init__(self, adapters: Mapping[str, Adapter[Any]]) -> None:
        self.adapters = adapters
        self.connected: set[str] = set()
        """The platforms that can be acted on right now."""

    def adapter_of(self, community: str) -> Adapter[Any]:
        return self.adapters[platform_of(community)]

    def serves(self, community: str) -> bool:
        """Whether the community is this process's to act in."""
        adapter = self.adapters.get(platform_of(community))
        return adapter is not None and adapter.serves(community)

    def can_act_in(self, community: str) -> bool:
        return platform_of(community) in self.connected and self.serves(community)
