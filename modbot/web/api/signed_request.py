"""An HTTP request's claimed signer and content, under either signature scheme."""

import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from modbot.providers.tencent.signatures import TC3, tc3_scope, tc3_signature, v1_signature
from modbot.web.api.api_error import ApiError

_SERVICE = "tms"
_MOST_FIELDS = 100
_UNSIGNED = "UNSIGNED-PAYLOAD"
_AUTHORIZATION = re.compile(
    rf"{TC3} Credential=(?P<id>[^/]+)/(?P<scope>[^,]+), *"
    r"SignedHeaders=(?P<names>[a-z0-9;-]+), *Signature=(?P<signature>\w+)"
)
_V1_REQUIRED = ("Action", "Version", "SecretId", "Timestamp", "Nonce", "Signature")
_V1_COMMON = (*_V1_REQUIRED, "SignatureMethod", "Region", "Token", "Language", "RequestClient")


@dataclass(frozen=True, slots=True, kw_only=True)
class SignedRequest:
    """A call that is not yet trusted."""

    secret_id: str
    timestamp: int
    nonce: int | None
    """TC3 has none."""
    action: str
    version: str
    signature: str
    sign: Callable[[str], str]
    """The signature that a secret key would give this call."""
    parameters: Callable[[], dict[str, Any]]
    """By their dotted names. A function, so that no JSON is parsed before the signature holds."""


def read_signed_request(
    method: str, headers: Mapping[str, str], query: str, body: bytes
) -> SignedRequest:
    """`headers` ignores letter case, and `query` is as it was sent."""
    if "Authorization" in headers:
        return _tc3(method, headers, query, body)
    return _v1(method, headers.get("Host", ""), _form(query if method == "GET" else body))


def _tc3(method: str, headers: Mapping[str, str], query: str, body: bytes) -> SignedRequest:
    claim = _AUTHORIZATION.fullmatch(headers["Authorization"])
    signed = {name: headers.get(name, "") for name in claim["names"].split(";")} if claim else {}
    if not claim or not {"content-type", "host"} <= signed.keys():
        problem = f"Authorization must be a {TC3} signature over content-type and host."
        raise ApiError("AuthFailure.InvalidAuthorization", problem)
    _require(headers, "X-TC-Action", "X-TC-Version", "X-TC-Timestamp")
    timestamp = _number(headers, "X-TC-Timestamp", digits=10)
    if claim["scope"] == tc3_scope(timestamp, "ims"):
        raise ApiError("InvalidAction", "This service moderates text, and no images.")
    if claim["scope"] != (scope := tc3_scope(timestamp, _SERVICE)):
        raise ApiError("AuthFailure.SignatureFailure", f"The credential scope must be {scope}.")
    return SignedRequest(
        secret_id=claim["id"],
        timestamp=timestamp,
        nonce=None,
        action=headers["X-TC-Action"],
        version=headers["X-TC-Version"],
        signature=claim["signature"],
        sign=lambda key: tc3_signature(
            key,
            service=_SERVICE,
            timestamp=timestamp,
            headers=signed,
            body=_UNSIGNED.encode() if headers.get("X-TC-Content-SHA256") == _UNSIGNED else body,
            method=method,
            query=query if method == "GET" else "",
        ),
        parameters=lambda: _form(query) if method == "GET" else _json(body),
    )


def _v1(method: str, host: str, form: dict[str, str]) -> SignedRequest:
    _require(form, *_V1_REQUIRED)
    signed = {name: value for name, value in form.items() if name != "Signature"}
    return SignedRequest(
        secret_id=form["SecretId"],
        timestamp=_number(form, "Timestamp", digits=10),
        nonce=_number(form, "Nonce", digits=20),
        action=form["Action"],
        version=form["Version"],
        signature=form["Signature"],
        sign=lambda key: v1_signature(key, host=host, params=signed, method=method),
        parameters=lambda: {name: form[name] for name in form if name not in _V1_COMMON},
    )


def _require(given: Mapping[str, str], *names: str) -> None:
    if missing := [name for name in names if not given.get(name)]:
        raise ApiError("MissingParameter", f"The request lacks {', '.join(missing)}.")


def _number(given: Mapping[str, str], name: str, *, digits: int) -> int:
    if not re.fullmatch(f"[0-9]{{1,{digits}}}", given[name]):
        problem = f"{name} must be a whole number of at most {digits} digits."
        raise ApiError("InvalidParameterValue", problem)
    return int(given[name])


def _form(encoded: str | bytes) -> dict[str, str]:
    try:
        text = encoded if isinstance(encoded, str) else encoded.decode()
        pairs = parse_qsl(
            text, keep_blank_values=True, errors="strict", max_num_fields=_MOST_FIELDS
        )
    except ValueError:
        problem = f"Expected a URL-encoded UTF-8 form of at most {_MOST_FIELDS} fields."
        raise ApiError("InvalidParameter", problem) from None
    if len(form := dict(pairs)) < len(pairs):
        raise ApiError("InvalidParameter", "A parameter is given twice.")
    return form


def _json(body: bytes) -> dict[str, Any]:
    try:
        nested = json.loads(body)
    except (ValueError, RecursionError):
        nested = None
    if not isinstance(nested, dict):
        raise ApiError("InvalidParameter", "The body must be a JSON object.")
    flat: dict[str, Any] = {}
    for name, value in nested.items():
        if isinstance(value, dict) and name in ("User", "Device"):
            flat |= {f"{name}.{inner}": each for inner, each in value.items()}
        else:
            flat[name] = value
    return flat
