"""Posts to one address, on aiohttp's connection pool."""

import contextlib
import functools
import io
import urllib.request
from urllib.parse import urlsplit

import aiohttp
import httpx

from modbot.errors import SetupError, Unavailable
from modbot.providers.remote.exchange import HttpReply, HttpRequest

LARGEST_REPLY = 4 * 1024 * 1024
_LARGE_BODY = 256 * 1024
_NETWORK_ERRORS = (aiohttp.ClientError, OSError, UnicodeError)
_certificates = functools.cache(httpx.create_ssl_context)  # Loading them takes 50 ms.


class Transport:
    """Sets no time limit, and follows no redirect: the caller bounds each call.

    It calls aiohttp directly, as httpx on top of it costs much of a call's processor time.
    """

    def __init__(self, url: str) -> None:
        self._url = url
        self._proxy = _proxy_for(url)
        # The rate limit already bounds the connections; a second queue here would only hide delay.
        # httpx's context brings its own certificates, which some installs of Python lack.
        pool = aiohttp.TCPConnector(limit=0, ssl=_certificates())
        self._session = aiohttp.ClientSession(
            connector=pool,
            cookie_jar=aiohttp.DummyCookieJar(),
            timeout=aiohttp.ClientTimeout(),
            headers={"Accept-Encoding": "identity"},
            auto_decompress=False,
        )

    async def send(self, post: HttpRequest) -> HttpReply:
        # aiohttp warns of a large body that it cannot write in pieces.
        body = io.BytesIO(post.body) if len(post.body) > _LARGE_BODY else post.body
        try:
            async with self._session.post(
                self._url, headers=post.headers, data=body, proxy=self._proxy, allow_redirects=False
            ) as response:
                return HttpReply(response.status, await _body(response), _retry_after(response))
        except _NETWORK_ERRORS as error:
            # Only the error's name: its text can quote the request's headers or the reply.
            cause = type(error).__name__
        raise Unavailable(f"the connection to {urlsplit(self._url).hostname} failed ({cause})")

    async def close(self) -> None:
        await self._session.close()


async def _body(response: aiohttp.ClientResponse) -> bytes:
    body = bytearray()
    while chunk := await response.content.readany():
        body += chunk
        if len(body) > LARGEST_REPLY:
            raise Unavailable("the service's reply is too large to be a verdict")
    return bytes(body)


def _retry_after(response: aiohttp.ClientResponse) -> float | None:
    seconds = response.headers.get("Retry-After", "")
    return float(seconds) if seconds.isdecimal() else None


def _proxy_for(url: str) -> str | None:
    """Honour `HTTPS_PROXY`, `HTTP_PROXY` and `NO_PROXY`."""
    target = urlsplit(url)
    address = urllib.request.getproxies().get(target.scheme)
    if not address or urllib.request.proxy_bypass(target.netloc):
        return None
    with contextlib.suppress(ValueError, httpx.InvalidURL):
        proxy = httpx.URL(address if "://" in address else f"http://{address}")
        if proxy.scheme in ("http", "https"):
            return str(proxy)
    raise SetupError(f"{target.scheme.upper()}_PROXY must be an http:// or https:// address")
