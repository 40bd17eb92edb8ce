"""The base class of a provider on a network."""

from abc import abstractmethod
from collections.abc import Collection
from dataclasses import replace
from typing import ClassVar, TypeVar

from modbot.clock import Clock
from modbot.plugins.provider import Provider
from modbot.providers.remote.chunking import judge_in_parts
from modbot.providers.remote.endpoint import EndpointClient
from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.providers.remote.settings import RemoteSettings
from modbot.values.provider_api import Answer, Request
from modbot.values.verdicts import Verdict

R = TypeVar("R", bound=RemoteSettings)


class RemoteProvider(Provider[R]):
    """A provider with a breaker, splitting and retries. A subclass adds `write` and `read`."""

    longest_text: ClassVar[int]
    """The most characters that the service takes in one call."""

    labels: ClassVar[Collection[str]]
    """What the service has categories for. `Custom` is none: each service has its own lists."""

    @classmethod
    def has_category_for(cls, doubt: Verdict, settings: R) -> bool:
        return doubt.label in cls.labels

    def __init__(self, settings: R, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._texts = EndpointClient(
            settings.endpoint, settings.rate_limit, settings.timeout, clock, self.proxy
        )

    @abstractmethod
    def write(self, request: Request) -> HttpRequest:
        """Encode and sign a request that fits the service. Called anew for each attempt."""

    @abstractmethod
    def read(self, reply: HttpReply) -> Answer:
        """Return the reply's verdict, or raise as `moderate` does. `Unavailable` is retried."""

    async def moderate(self, request: Request) -> Answer:
        if not request.content.strip():
            return Answer(verdict=Verdict())  # Nothing to judge, and a service would refuse it.
        with self._texts.breaker.guard():
            if len(request.content) <= self.longest_text:
                return await self._ask(request)
            return await judge_in_parts(
                request.content,
                self.longest_text,
                lambda part: self._ask(replace(request, content=part)),
            )

    async def close(self) -> None:
        await self._texts.close()

    async def _ask(self, request: Request) -> Answer:
        return await self._texts.call(lambda: self.write(request), self.read)
