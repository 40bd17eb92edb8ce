"""One address of a service, with its own connections, rate limit and breaker."""

from collections.abc import Callable
from datetime import timedelta
from typing import TYPE_CHECKING

from modbot.clock import Clock
from modbot.providers.remote.breaker import Breaker
from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.providers.remote.rate import RateLimit
from modbot.providers.remote.retry import with_retries
from modbot.proxy import Proxy
from modbot.values.provider_api import Answer

if TYPE_CHECKING:
    from modbot.providers.remote.sender import RequestSender


class EndpointClient:
    """The client of one address. Text and images each have one, so neither holds up the other."""

    def __init__(
        self, endpoint: str, rate_limit: int, timeout: timedelta, clock: Clock, proxy: Proxy
    ) -> None:
        self._proxy = proxy
        self.breaker = Breaker(clock)
        self._endpoint = endpoint
        self._rate = RateLimit(rate_limit)
        self._timeout = timeout.total_seconds()
        self._clock = clock
        self._sender: RequestSender | None = None

    async def call(
        self, write: Callable[[], HttpRequest], read: Callable[[HttpReply], Answer]
    ) -> Answer:
        """Retry within the limits, writing the request anew for each attempt."""
        sender = self._open()

        async def attempt() -> Answer:
            return read(await sender.send(write()))

        return await with_retries(
            attempt, timeout=self._timeout, rate=self._rate, clock=self._clock
        )

    async def close(self) -> None:
        if self._sender:
            await self._sender.close()

    def _open(self) -> "RequestSender":
        if not self._sender:
            # The HTTP libraries are slow to import, and `modbot validate` needs none of them.
            from modbot.providers.remote.sender import RequestSender

            self._sender = RequestSender(self._endpoint, self._proxy)
        return self._sender
