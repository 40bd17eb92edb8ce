"""The base of a provider on a network, which leaves it only the mapping to write."""

from abc import abstractmethod
from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, TypeVar

from modbot.clock import Clock
from modbot.plugins.provider import Provider
from modbot.providers.remote.breaker import Breaker
from modbot.providers.remote.exchange import Post, Reply
from modbot.providers.remote.parts import judge_in_parts
from modbot.providers.remote.rate import RateLimit
from modbot.providers.remote.retry import with_retries
from modbot.providers.remote.settings import RemoteSettings
from modbot.values.moderation import Answer, Request
from modbot.values.verdicts import Verdict

if TYPE_CHECKING:
    from modbot.providers.remote.transport import Transport

R = TypeVar("R", bound=RemoteSettings)


class RemoteProvider(Provider[R]):
    """A message goes through the breaker and is split; each part is retried within the limits."""

    longest_text: ClassVar[int]
    """The most characters that the service takes in one call."""

    def __init__(self, settings: R, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._breaker = Breaker(clock)
        self._rate = RateLimit(settings.rate_limit)
        self._transport: Transport | None = None

    @abstractmethod
    def write(self, request: Request) -> Post:
        """Encode and sign a request that fits the service. Called anew for each attempt."""

    @abstractmethod
    def read(self, reply: Reply) -> Answer:
        """Return the reply's verdict, or raise as `moderate` does. `Unavailable` is retried."""

    async def moderate(self, request: Request) -> Answer:
        if not request.content.strip():
            return Answer(verdict=Verdict())  # Nothing to judge, and a service would refuse it.
        with self._breaker.guard():
            return await judge_in_parts(
                request.content,
                self.longest_text,
                lambda part: self._ask(replace(request, content=part)),
            )

    async def close(self) -> None:
        if self._transport:
            await self._transport.close()

    async def _ask(self, request: Request) -> Answer:
        transport = self._open()

        async def attempt() -> Answer:
            return self.read(await transport.send(self.write(request)))

        timeout = self.settings.timeout.total_seconds()
        return await with_retries(attempt, timeout=timeout, rate=self._rate, clock=self.clock)

    def _open(self) -> "Transport":
        if not self._transport:
            # The HTTP libraries are slow to import, and `modbot validate` needs none of them.
            from modbot.providers.remote.transport import Transport

            self._transport = Transport(self.settings.endpoint)
        return self._transport
