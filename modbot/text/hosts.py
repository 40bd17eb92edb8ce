"""Host names, in the one spelling by which they are compared."""

import ipaddress
import re
import socket
import unicodedata
from contextlib import suppress
from functools import cache
from importlib.metadata import distribution
from pathlib import Path
from urllib.parse import unquote

from modbot.text.characters import is_invisible

_LABEL = re.compile(r"[a-z0-9_-]+")
_NUMERIC = re.compile(r"(?:0x[0-9a-f]+|\d+)(?:\.(?:0x[0-9a-f]+|\d+)){0,3}")
_LAST_LABEL = re.compile(r"^(?!//)(?:\S*\.)?(\S+)", re.MULTILINE)
_LONGEST_LABEL = 63
_LONGEST_HOST = 253


def canonical_host(typed: str) -> str | None:
    """Return the host that a browser would ask for, in ASCII; `None` if there can be none."""
    host = unquote(typed)
    if not host.isascii():
        host = unicodedata.normalize("NFKC", "".join(c for c in host if not is_invisible(c)))
    host = host.lower().replace("。", ".").strip(".")
    if len(host) > _LONGEST_HOST:
        return None
    with suppress(ValueError, OSError):
        if host.startswith("["):
            return str(ipaddress.IPv6Address(host.strip("[]")))
        if _NUMERIC.fullmatch(host):  # 0x7f.1 and 2130706433 are addresses too.
            return socket.inet_ntoa(socket.inet_aton(host))
    labels = [_in_ascii(label) for label in host.split(".")]
    return ".".join(labels) if all(map(_LABEL.fullmatch, labels)) else None


def is_top_level_domain(label: str) -> bool:
    """Whether the public suffix list bundled with tldextract knows this last label."""
    return unicodedata.normalize("NFKC", label).lower() in _top_level_domains()


def _in_ascii(label: str) -> str:
    if label.isascii() or len(label) > _LONGEST_LABEL:
        return label
    return "xn--" + label.encode("punycode").decode()


@cache
def _top_level_domains() -> frozenset[str]:
    # Importing tldextract would bring in `requests`, and slow `modbot check` by a tenth.
    snapshot = distribution("tldextract").locate_file("tldextract/.tld_set_snapshot")
    labels = set(_LAST_LABEL.findall(Path(str(snapshot)).read_text("utf-8")))
    return frozenset(labels | set(map(_in_ascii, labels)))
