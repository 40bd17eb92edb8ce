"""The operator's choice of a proxy, which every connection out follows."""

import contextlib
import ipaddress
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Self
from urllib.parse import unquote, urlsplit

from modbot.errors import SetupError

if TYPE_CHECKING:
    import aiohttp
    import httpx

_VARIABLES = ("HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY", "NO_PROXY")
# Desktops write `socks://`. With `socks5` too, it is the proxy that looks up a host's name.
_SCHEMES = {"http": "http", "https": "https"} | dict.fromkeys(
    ("socks", "socks5", "socks5h"), "socks5"
)
_EXPECTED = (
    "expected an address such as http://host:3128 or socks5://name:password@host:1080, "
    "with any / ? # in the password written as %2F %3F %23"
)


def proxy_address(typed: str) -> str:
    """Complete a proxy's address. The `ValueError` never quotes it: it may hold a password."""
    typed = typed.strip()
    if typed.lower().startswith("socks") and not unquote(typed).isascii():
        raise ValueError("a SOCKS proxy's name and password must be in ASCII")
    with contextlib.suppress(ValueError, KeyError):
        parts = urlsplit(typed if "://" in typed else f"http://{typed}")
        is_bare = parts.path in ("", "/") and not (parts.query or parts.fragment)
        if is_bare and re.fullmatch(r"[\w.:-]+", parts.hostname or "") and parts.port != 0:
            return f"{_SCHEMES[parts.scheme]}://{parts.netloc}"
    raise ValueError(_EXPECTED)


@dataclass(frozen=True, slots=True)
class Proxy:
    """The proxy for each address: the config's `proxy`, or else that of the usual variables."""

    configured: str = field(default="", repr=False)
    variables: tuple[tuple[str, str], ...] | None = field(default=None, repr=False)
    """None stands for the environment, as it is at each call."""

    @classmethod
    def of(cls, configured: str, variables: Mapping[str, str]) -> Self:
        return cls(configured, tuple(_proxy_variables(variables).items()))

    def address_for(self, url: str) -> str | None:
        """The proxy's address, password included, or None to connect directly.

        Raises `SetupError` if the variable that applies holds no usable address.
        """
        target = urlsplit(url)
        scheme = "https" if target.scheme in ("https", "wss") else "http"
        found = _proxy_variables(os.environ) if self.variables is None else dict(self.variables)
        port = target.port or (443 if scheme == "https" else 80)
        if _is_listed(target.hostname or "", port, found.get("NO_PROXY", "")):
            return None
        choices = {
            "proxy": self.configured,
            **{name: found.get(name) for name in (f"{scheme.upper()}_PROXY", "ALL_PROXY")},
        }
        if not (found or self.configured):
            choices["The system's proxy"] = _system_proxy(scheme, target.hostname or "")
        for name, typed in choices.items():
            if typed:
                try:
                    return proxy_address(typed)
                except ValueError as error:
                    raise SetupError(f"{name}: {error}") from None
        return None

    def connector(self) -> "aiohttp.BaseConnector":
        """A new pool for an aiohttp session, which takes each request its own way."""
        from modbot.proxy_connector import ProxyConnector  # aiohttp is slow to import.

        return ProxyConnector(self.address_for)

    def transport(self, url: str) -> "httpx.AsyncBaseTransport | None":
        """A new transport for an httpx client of `url`, or None if that needs no proxy.

        httpx's own would wait for ever on a silent SOCKS proxy, and log its password at DEBUG.
        """
        from modbot.http_client import new_transport

        return new_transport(self.address_for) if self.address_for(url) else None


def _proxy_variables(variables: Mapping[str, str]) -> dict[str, str]:
    """The environment's lower-case name wins, as it does in other programs."""
    values = {name: os.environ.get(name.lower()) or variables.get(name) for name in _VARIABLES}
    return {name: value for name, value in values.items() if value}


def _system_proxy(scheme: str, host: str) -> str | None:
    """What the network settings of Windows or macOS name."""
    from urllib.request import getproxies, proxy_bypass

    address = getproxies().get(scheme)
    return address if address and not proxy_bypass(host) else None


def _is_listed(host: str, port: int, no_proxy: str) -> bool:
    """Whether an entry names the host, a domain above it or its network. It may add a port."""
    for entry in no_proxy.lower().replace(",", " ").split():
        name = entry.removesuffix(f":{port}").strip("[]").lstrip("*.")
        if entry == "*" or (name and f".{host}".endswith(f".{name}")):
            return True
        with contextlib.suppress(ValueError):
            if ipaddress.ip_address(host) in ipaddress.ip_network(name, strict=False):
                return True
    return False
