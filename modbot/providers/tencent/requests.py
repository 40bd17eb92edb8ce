"""A TextModeration request's fields, by their names on the wire."""

import base64
import re
from collections.abc import Mapping
from typing import Any

from modbot.values.moderation import Request

LONGEST_TEXT = 10_000
_LONGEST_DESC = 5_000
_LONGEST_DATA_ID = 64
_NOT_IN_DATA_ID = re.compile(r"[^A-Za-z0-9_@#-]")
_SURROGATE = re.compile("[\ud800-\udfff]")

REQUEST_FIELDS = {
    "DataId": "data_id",
    "BizType": "biz_type",
    "SourceLanguage": "source_language",
    "Type": "type",
    "SessionId": "session_id",
    "BizTag": "biz_tag",
}
USER_FIELDS = {
    "UserId": "user_id",
    "Nickname": "nickname",
    "RoomId": "room_id",
    "ReceiverId": "receiver_id",
    "SendTime": "send_time",
    "Level": "level",
    "AccountType": "account_type",
    "Gender": "gender",
    "Age": "age",
    "Phone": "phone",
    "HeadUrl": "head_url",
    "Desc": "desc",
}
DEVICE_FIELDS = {
    "IP": "ip",
    "Mac": "mac",
    "IMEI": "imei",
    "IDFA": "idfa",
    "IDFV": "idfv",
    "TokenId": "token_id",
    "DeviceId": "device_id",
}


def write_request(request: Request) -> dict[str, Any]:
    """Return the parameters that are set. An id or a profile is cut to fit, not refused."""
    params = _fields(request, REQUEST_FIELDS)
    params["Content"] = base64.b64encode(_encodable(request.content).encode()).decode()
    if data_id := params.get("DataId"):
        # The end of an id is what tells one message from the next.
        params["DataId"] = _NOT_IN_DATA_ID.sub("_", data_id)[-_LONGEST_DATA_ID:]
    if request.user and (user := _fields(request.user, USER_FIELDS)):
        if "Desc" in user:
            user["Desc"] = user["Desc"][:_LONGEST_DESC]
        params["User"] = user
    if request.device and (device := _fields(request.device, DEVICE_FIELDS)):
        params["Device"] = device
    return params


def _fields(source: object, names: Mapping[str, str]) -> dict[str, Any]:
    return {
        wire: _encodable(value) if isinstance(value, str) else value
        for wire, name in names.items()
        if (value := getattr(source, name)) not in (None, "")
    }


def _encodable(text: str) -> str:
    """UTF-8 has no lone surrogates. One character stands in for each, so that positions hold."""
    return _SURROGATE.sub("\ufffd", text)
