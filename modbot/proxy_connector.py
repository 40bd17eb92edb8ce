"""An aiohttp pool whose connections go through a proxy where one applies."""

import base64
import functools
import ssl
from collections.abc import Callable
from typing import Any

import aiohttp
import aiohttp_socks
from aiohttp.connector import Connection
from yarl import URL

AddressFor = Callable[[str], str | None]
"""Gives the address of the proxy for a URL, or None."""


class ProxyFailed(aiohttp.ClientConnectionError):
    """A failure to connect through the proxy. Its message is only the cause's type."""


class ProxyConnector(aiohttp.TCPConnector):
    """A pool that chooses for each request, since one session may call several hosts.

    It has no limit: callers bound their own calls, and a second queue would only hide delay.
    """

    def __init__(self, address_for: AddressFor, certificates: ssl.SSLContext | bool = True) -> None:
        super().__init__(limit=0, ssl=certificates)
        self._address_for = functools.lru_cache(64)(address_for)
        self._certificates = certificates
        self._socks_pools: dict[str, aiohttp.BaseConnector] = {}

    async def connect(
        self, req: aiohttp.ClientRequest, traces: list[Any], timeout: aiohttp.ClientTimeout
    ) -> Connection:
        if (address := self._address_for(str(req.url.origin()))) is None:
            return await super().connect(req, traces, timeout)
        try:
            if address.startswith("socks5:"):
                return await self._socks_pool(address).connect(req, traces, timeout)
            _send_through(URL(address), req)
            return await super().connect(req, traces, timeout)
        except aiohttp.ClientSSLError:
            raise
        except Exception as error:  # The SOCKS library's errors share no base with aiohttp's.
            cause = type(error).__name__
        raise ProxyFailed(cause)  # Outside the handler: the error may hold the password.

    async def close(self, **options: Any) -> None:
        while self._socks_pools:
            await self._socks_pools.popitem()[1].close()
        await super().close(**options)

    def _socks_pool(self, address: str) -> aiohttp.BaseConnector:
        if address not in self._socks_pools:
            proxy = URL(address)
            self._socks_pools[address] = aiohttp_socks.ProxyConnector(
                host=proxy.host or "",
                port=proxy.port or 1080,
                username=proxy.user,
                password=proxy.password,
                rdns=True,  # Where a service is blocked, so is the look-up of its name.
                limit=0,
                ssl=self._certificates,
            )
        return self._socks_pools[address]


def _send_through(proxy: URL, request: aiohttp.ClientRequest) -> None:
    """Aim a request at an HTTP proxy. The password stays out of the URL, which errors quote."""
    login = {}
    if proxy.user or proxy.password:
        pair = f"{proxy.user or ''}:{proxy.password or ''}".encode()
        login["Proxy-Authorization"] = f"Basic {base64.b64encode(pair).decode()}"
    request.update_proxy(proxy.with_user(None), None, login)
    if not request.is_ssl():  # There is no tunnel, so the proxy reads the request itself.
        request.headers.update(login)
