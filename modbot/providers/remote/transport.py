"""Posts to one address, on httpx over aiohttp's connection pool."""

import contextlib
import urllib.request

import aiohttp
import httpx
from httpx_aiohttp import AiohttpTransport

from modbot.errors import SetupError, Unavailable
from modbot.providers.remote.exchange import Post, Reply

LARGEST_REPLY = 4 * 1024 * 1024

# httpx-aiohttp translates only some of aiohttp's errors: a reply that is not HTTP comes as it is.
_NETWORK_ERRORS = (httpx.HTTPError, aiohttp.ClientError, OSError, UnicodeError)


class Transport:
    """Sets no time limit, and follows no redirect: the caller bounds each call.

    It goes without `httpx.AsyncClient`, which would log a line for every message judged.
    """

    def __init__(self, url: str) -> None:
        self._url = httpx.URL(url)
        # The rate limit already bounds the connections; a second queue here would only hide delay.
        limits = httpx.Limits(max_connections=None, keepalive_expiry=15)
        self._pool = AiohttpTransport(limits=limits, proxy=_proxy_for(self._url))

    async def send(self, post: Post) -> Reply:
        request = httpx.Request("POST", self._url, headers=post.headers, content=post.body)
        try:
            response = await self._pool.handle_async_request(request)
            async with contextlib.aclosing(response):
                return Reply(response.status_code, await _body(response), _retry_after(response))
        except _NETWORK_ERRORS as error:
            # Only the error's name: its text can quote the request's headers or the reply.
            cause = type(error.__cause__ or error).__name__
        raise Unavailable(f"the connection to {self._url.host} failed ({cause})")

    async def close(self) -> None:
        await self._pool.aclose()


async def _body(response: httpx.Response) -> bytes:
    body = bytearray()
    async for chunk in response.aiter_raw():
        body += chunk
        if len(body) > LARGEST_REPLY:
            raise Unavailable("the service's reply is too large to be a verdict")
    return bytes(body)


def _retry_after(response: httpx.Response) -> float | None:
    seconds = response.headers.get("Retry-After", "")
    return float(seconds) if seconds.isdecimal() else None


def _proxy_for(url: httpx.URL) -> httpx.Proxy | None:
    """Honour `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`."""
    address = urllib.request.getproxies().get(url.scheme)
    if not address or urllib.request.proxy_bypass(url.netloc.decode()):
        return None
    with contextlib.suppress(ValueError, httpx.InvalidURL):
        proxy = httpx.Proxy(address if "://" in address else f"http://{address}")
        if proxy.url.scheme in ("http", "https"):
            return proxy
    raise SetupError(f"{url.scheme.upper()}_PROXY must be an http:// or https:// address")
