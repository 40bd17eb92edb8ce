"""The base class of all kinds of plugin."""

from collections.abc import Callable
from functools import partial
from typing import ClassVar, Generic, Literal, TypeVar, get_args

from modbot.clock import Clock
from modbot.plugins.settings import Settings
from modbot.plugins.storage import MemoryBackend, Storage
from modbot.proxy import Proxy

Kind = Literal["adapter", "provider", "detector", "action", "feature"]
KINDS: tuple[Kind, ...] = get_args(Kind)

S = TypeVar("S", bound=Settings)


class Plugin(Generic[S]):
    """A plugin of any kind, built from validated settings. Building one opens no connection."""

    kind: ClassVar[Kind]
    settings_model: ClassVar[type[Settings]] = Settings

    proxy: Proxy = Proxy()
    """The operator's proxy, for every connection out. It is set before `__init__` runs."""

    def __init__(self, settings: S, clock: Clock) -> None:
        self.settings = settings
        self.clock = clock
        self._storage_in: Callable[[str], Storage] = partial(Storage, MemoryBackend(), "")

    def storage(self, community: str) -> Storage:
        """This plugin's own values for a community."""
        return self._storage_in(community)

    async def close(self) -> None:
        """Release what the plugin holds. Called once, at a stop or when a reload replaces it."""
