"""The settings that every provider on a network has, and their field types."""

import ipaddress
import re
from datetime import timedelta
from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field, SecretStr

from modbot.plugins.settings import Duration, Settings

_ADDRESS = re.compile(
    r"(?:(?P<scheme>https?)://)?(?P<host>[\w-]{1,63}(?:\.[\w-]{1,63})*|\[[0-9a-f:]+\])"
    r"(?::(?P<port>\d{1,5}))?(?P<path>/[\w./~-]*)?",
    re.ASCII | re.IGNORECASE,
)


def _endpoint(typed: str) -> str:
    address = _ADDRESS.fullmatch(typed.strip())
    if not (address and _is_host(address["host"]) and 0 < int(address["port"] or 443) < 65536):
        raise ValueError("expected an address such as https://host or http://host:8080")
    origin = f"{address['scheme'] or 'https'}://{address['host']}".lower()
    port = f":{address['port']}" if address["port"] else ""
    return f"{origin}{port}{address['path'] or '/'}"


def _is_host(host: str) -> bool:
    """What looks like an IP address must be one."""
    try:
        if host.startswith("["):
            ipaddress.IPv6Address(host[1:-1])
        elif host.replace(".", "").isdecimal():
            ipaddress.IPv4Address(host)
    except ValueError:
        return False
    return True


def _credential(secret: SecretStr) -> SecretStr:
    value = secret.get_secret_value().strip()
    if not value:
        raise ValueError("is empty")
    if not (value.isascii() and value.isprintable()):
        raise ValueError("holds a line break or a character outside ASCII; copy it again")
    return SecretStr(value)


def under_v1(route: str) -> AfterValidator:
    """Complete a bare host, or a base address that ends in `/v1`, as OpenAI's clients take."""

    def complete(endpoint: str) -> str:
        if urlsplit(endpoint).path == "/":
            return f"{endpoint}v1/{route}"
        base = endpoint.rstrip("/")
        return f"{base}/{route}" if base.endswith("/v1") else endpoint

    return AfterValidator(complete)


Endpoint = Annotated[str, AfterValidator(_endpoint)]
"""An HTTP address. A bare host means HTTPS."""

Credential = Annotated[SecretStr, AfterValidator(_credential)]
"""A secret that is fit for an HTTP header."""

PerSecond = Annotated[int, Field(ge=1)]
Percent = Annotated[int, Field(ge=1, le=100)]


class RemoteSettings(Settings):
    """Each provider gives `endpoint` and `rate_limit` its service's defaults."""

    endpoint: Endpoint
    rate_limit: PerSecond
    """Calls a second, retries included."""
    timeout: Duration = timedelta(seconds=5)
    """For one message: queueing, all of its parts and their retries."""


class ImageSettings(RemoteSettings):
    """The services count images apart from text."""

    image_rate_limit: PerSecond
    image_timeout: Duration = timedelta(seconds=15)

    @property
    def image_address(self) -> str:
        return self.endpoint
