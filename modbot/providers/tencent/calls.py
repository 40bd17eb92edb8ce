"""Signed calls to Tencent Cloud's API."""

import secrets
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode, urlsplit

from modbot.providers.remote.exchange import HttpRequest
from modbot.providers.remote.wire import json_body
from modbot.providers.tencent.settings import CloudSettings
from modbot.providers.tencent.signatures import TC3, tc3_scope, tc3_signature, v1_signature


@dataclass(frozen=True, slots=True, kw_only=True)
class ApiAction:
    """One action of Tencent Cloud's API, with its service and version."""

    service: str
    name: str
    version: str


def signed_call(
    action: ApiAction, params: Mapping[str, Any], settings: CloudSettings, timestamp: int
) -> HttpRequest:
    common = {
        "Action": action.name,
        "Version": action.version,
        "Region": settings.region,
        "Timestamp": str(timestamp),
    }
    if settings.token:
        common["Token"] = settings.token.get_secret_value()
    if settings.signature_method.startswith("TC3"):
        return _tc3_call(common, params, settings, action.service, timestamp)
    return _v1_call(common, params, settings)


def _tc3_call(
    common: Mapping[str, str],
    params: Mapping[str, Any],
    settings: CloudSettings,
    service: str,
    timestamp: int,
) -> HttpRequest:
    body = json_body(params)
    signed = {"Content-Type": "application/json", "Host": urlsplit(settings.endpoint).netloc}
    signature = tc3_signature(
        settings.secret_key.get_secret_value(),
        service=service,
        timestamp=timestamp,
        headers=signed,
        body=body,
    )
    credential = f"{settings.secret_id.get_secret_value()}/{tc3_scope(timestamp, service)}"
    headers = signed | {f"X-TC-{name}": value for name, value in common.items()}
    headers["Authorization"] = (
        f"{TC3} Credential={credential}, SignedHeaders=content-type;host, Signature={signature}"
    )
    return HttpRequest(headers, body)


def _v1_call(
    common: Mapping[str, str], params: Mapping[str, Any], settings: CloudSettings
) -> HttpRequest:
    host = urlsplit(settings.endpoint).netloc
    form = {
        **dict(_flattened(params)),
        **common,
        "SecretId": settings.secret_id.get_secret_value(),
        "SignatureMethod": settings.signature_method,
        "Nonce": str(secrets.randbelow(2**63 - 1) + 1),
    }
    form["Signature"] = v1_signature(settings.secret_key.get_secret_value(), host=host, params=form)
    headers = {"Content-Type": "application/x-www-form-urlencoded", "Host": host}
    return HttpRequest(headers, urlencode(form).encode())


def _flattened(params: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in params.items():
        if isinstance(value, Mapping):
            yield from _flattened(value, f"{prefix}{name}.")
        else:
            yield prefix + name, str(value)
