"""Tencent Cloud's two signature schemes, as pure functions that a client or a server can use."""

import base64
import functools
import hashlib
import hmac
from collections.abc import Mapping
from datetime import UTC, datetime

TC3 = "TC3-HMAC-SHA256"


def tc3_scope(timestamp: int, service: str) -> str:
    return f"{datetime.fromtimestamp(timestamp, UTC):%Y-%m-%d}/{service}/tc3_request"


def tc3_signature(
    secret_key: str,
    *,
    service: str,
    timestamp: int,
    headers: Mapping[str, str],
    body: bytes,
    method: str = "POST",
    query: str = "",
) -> str:
    """Sign a request. `headers` holds only those to sign: Content-Type and Host at least."""
    signed = sorted((name.lower(), value.strip().lower()) for name, value in headers.items())
    lines = "".join(f"{name}:{value}\n" for name, value in signed)
    names = ";".join(name for name, _ in signed)
    canonical = "\n".join((method, "/", query, lines, names, _sha256(body)))
    scope = tc3_scope(timestamp, service)
    text = "\n".join((TC3, str(timestamp), scope, _sha256(canonical.encode())))
    return hmac.digest(_tc3_key(secret_key, scope), text.encode(), "sha256").hex()


def v1_signature(
    secret_key: str, *, host: str, params: Mapping[str, str], method: str = "POST", path: str = "/"
) -> str:
    """Sign flat, unencoded parameters with the hash that their `SignatureMethod` names."""
    pairs = sorted((name.replace("_", "."), value) for name, value in params.items())
    text = f"{method}{host}{path}?" + "&".join(f"{name}={value}" for name, value in pairs)
    digest = "sha256" if params.get("SignatureMethod") == "HmacSHA256" else "sha1"
    return base64.b64encode(hmac.digest(secret_key.encode(), text.encode(), digest)).decode()


@functools.lru_cache(maxsize=64)
def _tc3_key(secret_key: str, scope: str) -> bytes:
    """It changes only once a day."""
    key = f"TC3{secret_key}".encode()
    for step in scope.split("/"):
        key = hmac.digest(key, step.encode(), "sha256")
    return key


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
