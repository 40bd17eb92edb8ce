"""Field types for the settings of anything that calls out, such as an address or a secret."""

import ipaddress
import re
from typing import Annotated

from pydantic import AfterValidator, SecretStr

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


def _biz_type(value: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9_]{3,32}", value):
        raise ValueError("expected 3 to 32 letters, digits or underscores")
    return value


Endpoint = Annotated[str, AfterValidator(_endpoint)]
"""An HTTP address. A bare host means HTTPS."""

Credential = Annotated[SecretStr, AfterValidator(_credential)]
"""A secret that is fit for an HTTP header."""

BizTypeName = Annotated[str, AfterValidator(_biz_type)]
