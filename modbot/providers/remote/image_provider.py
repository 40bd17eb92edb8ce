"""The base of a provider on a network that judges images as well as text."""

from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar, TypeVar

from modbot.clock import Clock
from modbot.errors import NotSent, Refused
from modbot.providers.remote.endpoint import EndpointClient
from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.providers.remote.provider import RemoteProvider
from modbot.providers.remote.settings import ImageSettings
from modbot.values.provider_api import Answer, ImageRequest

R = TypeVar("R", bound=ImageSettings)


class _DoesNotFit(Refused, NotSent):
    """An image that was not sent, because it is empty or over the service's limit."""


class RemoteImageProvider(RemoteProvider[R]):
    """A remote provider that also takes images, which it never splits or scales down."""

    takes_images = True

    largest_image: ClassVar[int]
    """The most bytes that the service takes, before encoding."""

    def __init__(self, settings: R, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._images = EndpointClient(
            settings.image_address,
            settings.image_rate_limit,
            settings.image_timeout,
            clock,
            self.proxy,
        )

    @abstractmethod
    def write_image(self, request: ImageRequest) -> HttpRequest:
        """Encode and sign an image that fits the service. Called anew for each attempt."""

    @abstractmethod
    def image_reader(self) -> Callable[[HttpReply], Answer]:
        """Return what reads the replies to all the attempts at one image, as `read` does."""

    async def moderate_image(self, request: ImageRequest) -> Answer:
        if not 0 < len(request.content) <= self.largest_image:
            raise _DoesNotFit(f"the service takes only images of 1 to {self.largest_image:,} bytes")
        with self._images.breaker.guard():
            return await self._images.call(lambda: self.write_image(request), self.image_reader())

    async def close(self) -> None:
        await super().close()
        await self._images.close()
