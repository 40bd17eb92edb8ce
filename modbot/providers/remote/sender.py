"""The link between a provider's plain requests and the HTTP client."""

import httpx

from modbot.errors import Unavailable
from modbot.http_client import ConnectionFailed, ReplyTooLarge, new_client
from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.proxy import Proxy


class RequestSender:
    """A sender of POST requests to one address. It has no time limit of its own."""

    def __init__(self, url: str, proxy: Proxy) -> None:
        self._url = httpx.URL(url)
        self._client = new_client(address_for=proxy.address_for)

    async def send(self, request: HttpRequest) -> HttpReply:
        # As bytes, because httpx refuses a header's text outside ASCII.
        headers = [(name.encode(), value.encode()) for name, value in request.headers.items()]
        try:
            response = await self._client.send(
                httpx.Request("POST", self._url, headers=headers, content=request.body)
            )
        except ReplyTooLarge:
            raise Unavailable("the service's reply is too large to be a verdict") from None
        except ConnectionFailed as error:
            raise Unavailable(f"the connection to {self._url.host} failed ({error})") from None
        return HttpReply(response.status_code, response.content, _retry_after(response))

    async def close(self) -> None:
        await self._client.aclose()


def _retry_after(response: httpx.Response) -> float | None:
    seconds = response.headers.get("Retry-After", "")
    return float(seconds) if seconds.isdecimal() else None
