"""What all plugins have in common."""

from typing import ClassVar, Generic, TypeVar

from modbot.clock import Clock
from modbot.plugins.settings import Settings

S = TypeVar("S", bound=Settings)


class Plugin(Generic[S]):
    """Built from validated settings. Building one opens no connection."""

    settings_model: ClassVar[type[Settings]] = Settings

    def __init__(self, settings: S, clock: Clock) -> None:
        self.settings = settings
        self.clock = clock

    async def close(self) -> None:
        """Release what the plugin holds. Called once, when the bot stops."""
