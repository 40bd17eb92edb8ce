"""The platform's side of the conformance suite, which an adapter's author writes."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any
from unittest import SkipTest

from modbot.plugins.adapter import Adapter
from modbot.values.sanctions import Restraints


class AdapterDriver(ABC):
    """One member in one room of a platform, or of a stand-in for it, played without the adapter.

    The bot has every right there. Each check gets a new driver. Its methods are called only once
    the adapter has connected.
    """

    adapter: Adapter[Any]
    """Built, but not yet running."""
    community: str
    """With its platform, such as `irc:libera`."""
    room: str
    member: str
    """The id of an ordinary member, who accepts private messages."""
    moderator: str
    """The id of a moderator. It is needed if the adapter has `powers`."""
    timeout: float = 10
    """Seconds to wait for the adapter to connect, or to report an event."""

    @abstractmethod
    async def say(self, text: str) -> None:
        """Write in the room as the member."""

    @abstractmethod
    async def shown(self) -> Sequence[str]:
        """The text of each message that is now in the room, the bot's own included."""

    async def told(self) -> Sequence[str]:
        """The text of the member's private messages from the bot, if the adapter has `tell`."""
        raise NotImplementedError("the adapter has `tell`, so its driver needs `told`")

    async def restraints(self) -> Restraints:
        """The member's real mute, ban and presence, if the adapter has a sanction."""
        raise NotImplementedError("the adapter has a sanction, so its driver needs `restraints`")

    async def command(self, name: str) -> None:
        """Use a command in the room as the member, if the adapter has `powers`."""
        raise NotImplementedError("the adapter has `powers`, so its driver needs `command`")

    async def press(self, label: str) -> None:
        """Press a button of the bot's last card as the member. Without this, that is unchecked."""
        raise SkipTest("the driver has no `press`")

    async def send_image(self, data: bytes) -> None:
        """Post an image in the room as the member, if the adapter has `fetch`."""
        raise NotImplementedError("the adapter has `fetch`, so its driver needs `send_image`")

    async def break_down(self) -> None:
        """Answer every further call with a server's error. Without this, that is unchecked."""
        raise SkipTest("the driver has no `break_down`")
