"""The interface of a provider: something that answers TextModeration requests."""

from abc import ABC, abstractmethod
from typing import ClassVar

from modbot.errors import Refused
from modbot.plugins.base import Plugin, S
from modbot.values.provider_api import Answer, ImageRequest, Request
from modbot.values.verdicts import Verdict


class Provider(Plugin[S], ABC):
    """The base of providers, which judge a text or an image and know no platform."""

    kind = "provider"

    sends_text_out: ClassVar[bool] = True
    """Whether `/privacy` names it as a service that sees messages."""

    takes_images: ClassVar[bool] = False

    blind_to: ClassVar[tuple[str, ...]] = ()
    """The labels that it has no category for. As a second opinion, it clears none of them."""

    @classmethod
    def has_category_for(cls, doubt: Verdict, settings: S) -> bool:
        """Whether, as a second opinion, its answer may replace another provider's doubt."""
        return doubt.label not in cls.blind_to

    @abstractmethod
    async def moderate(self, request: Request) -> Answer:
        """Answer within a bounded time, or raise; a failure is never reported as `Pass`.

        Raise `SetupError` where the operator must act, `Refused` where only this request is at
        fault, and `Unavailable` otherwise. In each case the next provider is asked.
        """

    async def moderate_image(self, request: ImageRequest) -> Answer:
        """As `moderate`, for a provider that sets `takes_images`."""
        raise Refused("It takes no images.")
