"""The one way to call out over HTTP.

It is slow to import, so code that every command loads imports it only at the first call.
"""

import functools
import io
import logging
import math
from collections.abc import AsyncIterator
from contextvars import ContextVar
from typing import Any

import aiohttp
import httpx
import yarl

from modbot.proxy_connector import AddressFor, ProxyConnector

LARGEST_REPLY = 4 * 1024 * 1024
_LARGE_BODY = 256 * 1024
_NETWORK_ERRORS = (aiohttp.ClientError, OSError, ValueError)
# httpx acts on each header that it is shown: it would decompress, keep a cookie, parse a redirect.
_HIDDEN_HEADERS = {b"content-encoding", b"set-cookie", b"location"}

_bundled_certificates = functools.cache(httpx.create_ssl_context)  # Loading them takes 50 ms.

# httpx logs each URL, and a webhook's is a secret. Other clients in the process log as they did.
_is_sending = ContextVar("is_sending", default=False)
logging.getLogger("httpx").addFilter(lambda record: not _is_sending.get())


class ConnectionFailed(httpx.TransportError):
    """A network failure. Its message is only the cause's type, whose text can quote a secret."""


class ReplyTooLarge(httpx.TransportError):
    """A reply's body is over `LARGEST_REPLY` bytes."""


def new_client(
    *, address_for: AddressFor = lambda url: None, system_certificates: bool = False
) -> httpx.AsyncClient:
    """A client that follows no redirect, keeps no cookie, decompresses nothing and logs nothing.

    It has no time limit of its own. It trusts the certificates that come with httpx, as some
    installs of Python have none, or with `system_certificates` those of this machine.
    """
    pool = ProxyConnector(address_for, system_certificates or _bundled_certificates())
    client = _UnloggedClient(transport=_AiohttpTransport(pool, LARGEST_REPLY), timeout=None)
    client.headers.clear()
    return client


def new_transport(address_for: AddressFor) -> httpx.AsyncBaseTransport:
    """The same connections for a library's own client, with no limit on a reply's size."""
    return _AiohttpTransport(ProxyConnector(address_for, _bundled_certificates()), math.inf)


class _UnloggedClient(httpx.AsyncClient):
    """A client whose calls stay out of httpx's log."""

    async def send(self, request: httpx.Request, **options: Any) -> httpx.Response:
        token = _is_sending.set(True)
        try:
            return await super().send(request, **options)
        finally:
            _is_sending.reset(token)


class _AiohttpTransport(httpx.AsyncBaseTransport):
    """A transport on aiohttp's pool, since httpx's own is slow with hundreds of connections."""

    def __init__(self, pool: aiohttp.BaseConnector, largest_reply: float) -> None:
        self._largest_reply = largest_reply
        self._session = aiohttp.ClientSession(
            connector=pool,
            cookie_jar=aiohttp.DummyCookieJar(),
            headers={"Accept-Encoding": "identity"},
            auto_decompress=False,
        )

    async def handle_async_request(self, request: httpx.Request) -> httpx.Response:
        body, limits = await request.aread(), request.extensions["timeout"]
        try:
            reply = await self._session.request(
                request.method,
                # httpx has made a header of any name and password, and aiohttp refuses both.
                yarl.URL(str(request.url), encoded=True).with_user(None),
                headers=[
                    (name.decode(), value.decode())
                    for name, value in request.headers.raw
                    if name.lower() != b"accept-encoding"
                ],
                # aiohttp warns of a large body that it cannot write in pieces.
                data=io.BytesIO(body) if len(body) > _LARGE_BODY else body or None,
                allow_redirects=False,
                timeout=aiohttp.ClientTimeout(connect=limits["connect"], sock_read=limits["read"]),
            )
        except _NETWORK_ERRORS as error:
            cause = type(error).__name__
        else:
            headers = [each for each in reply.raw_headers if each[0].lower() not in _HIDDEN_HEADERS]
            stream = _BoundedBody(reply, self._largest_reply)
            return httpx.Response(reply.status, headers=headers, stream=stream)
        raise ConnectionFailed(cause)  # Outside the handler, so that the error is not its context.

    async def aclose(self) -> None:
        await self._session.close()


class _BoundedBody(httpx.AsyncByteStream):
    """A reply's body, which fails once it is over `largest` bytes."""

    def __init__(self, reply: aiohttp.ClientResponse, largest: float) -> None:
        self._largest = largest
        self._reply = reply

    async def __aiter__(self) -> AsyncIterator[bytes]:
        size = 0
        try:
            while chunk := await self._reply.content.readany():
                size += len(chunk)
                if size > self._largest:
                    raise ReplyTooLarge("the reply is too large")
                yield chunk
        except _NETWORK_ERRORS as error:
            cause = type(error).__name__
        else:
            return
        raise ConnectionFailed(cause)

    async def aclose(self) -> None:
        self._reply.release()
