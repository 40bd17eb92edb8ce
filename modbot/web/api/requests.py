"""A call's parameters: their documented limits, and the request that they make."""

import base64
import re
from collections.abc import Mapping
from typing import Any

from modbot.providers.tencent.requests import (
    DEVICE_FIELDS,
    LONGEST_TEXT,
    REQUEST_FIELDS,
    USER_FIELDS,
)
from modbot.values.provider_api import Device, Request, User
from modbot.web.api.api_error import ApiError

_KNOWN = {
    "Content",
    *REQUEST_FIELDS,
    *(f"User.{name}" for name in USER_FIELDS),
    *(f"Device.{name}" for name in DEVICE_FIELDS),
}
_OCTET = "(25[0-5]|2[0-4][0-9]|1?[0-9]?[0-9])"
_NUMBER = ("[0-9]{1,18}", "a whole number")
_INTEGERS = {
    "User.Gender": ("[0-2]", "0, 1 or 2"),
    "User.Level": ("[0-3]", "from 0 to 3"),
    **dict.fromkeys(["User.AccountType", "User.Age", "User.SendTime"], _NUMBER),
}
_FORMATS = {
    "BizType": ("[A-Za-z0-9_]{3,32}", "3 to 32 letters, digits or underscores"),
    "DataId": ("[A-Za-z0-9_@#-]{1,64}", "at most 64 letters, digits or any of _ - @ #"),
    "SourceLanguage": ("zh|en", "zh or en"),
    "Type": ("TEXT|TEXT_AIGC", "TEXT or TEXT_AIGC"),
    "Device.IP": (rf"{_OCTET}(\.{_OCTET}){{3}}", "an IPv4 address"),
    "Device.IMEI": ("[0-9]{15,17}", "15 to 17 digits"),
    **_INTEGERS,
}
_ANY_TEXT = ("[^\ud800-\udfff]{1,5000}", "at most 5,000 Unicode characters")


def read_request(parameters: Mapping[str, Any]) -> Request:
    """`parameters` has dotted names. A null or an empty string counts as left out."""
    given = {name: value for name, value in parameters.items() if value is not None}
    for name in given.keys() - _KNOWN:
        if name in ("User", "Device"):
            raise ApiError("InvalidParameter", f"{name} must be an object.")
        raise ApiError("UnknownParameter", f"There is no parameter {name[:64]!a}.")
    if "Content" not in given:
        raise ApiError("MissingParameter", "The request lacks Content.")
    content = _text(given.pop("Content"))
    values = {name: _value(name, value) for name, value in given.items() if value != ""}
    user = _fields(values, USER_FIELDS, "User.")
    device = _fields(values, DEVICE_FIELDS, "Device.")
    return Request(
        content=content,
        user=User(**user) if user else None,
        device=Device(**device) if device else None,
        **_fields(values, REQUEST_FIELDS),
    )


def _text(content: Any) -> str:
    try:
        text = base64.b64decode(content + "=" * (-len(content) % 4), validate=True).decode()
    except (TypeError, ValueError):
        problem = "Content must be the Base64 of UTF-8 text."
        raise ApiError("InvalidParameterValue.ErrTextContentType", problem) from None
    if not 0 < len(text) <= LONGEST_TEXT:
        problem = f"Content must hold from 1 to {LONGEST_TEXT:,} characters."
        raise ApiError("InvalidParameterValue.ErrTextContentLen", problem)
    return text


def _value(name: str, value: Any) -> str | int:
    is_integer = name in _INTEGERS
    if not isinstance(value, str | int if is_integer else str):
        kind = "an integer" if is_integer else "a string"
        raise ApiError("InvalidParameter", f"{name} must be {kind}.")
    pattern, expected = _FORMATS.get(name, _ANY_TEXT)
    if not re.fullmatch(pattern, str(value)):
        raise ApiError("InvalidParameterValue", f"{name} must be {expected}.")
    return int(value) if is_integer else str(value)


def _fields(values: Mapping[str, Any], names: Mapping[str, str], under: str = "") -> dict[str, Any]:
    return {own: values[under + wire] for wire, own in names.items() if under + wire in values}
