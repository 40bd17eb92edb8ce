"""The fields of TextModeration and ImageModeration requests, by their names on the wire."""

import base64
from collections.abc import Mapping
from typing import Any

from modbot.providers.remote.wire import encodable
from modbot.values.provider_api import NOT_IN_DATA_ID, ImageRequest, Request

LONGEST_TEXT = 10_000
_LONGEST_DESC = 5_000
_LONGEST_DATA_ID = 64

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
_IMAGE_USER_FIELDS = {name: USER_FIELDS[name] for name in ("UserId", "Nickname", "Level")}


def write_request(request: Request) -> dict[str, Any]:
    """Return the parameters that are set. An id or a profile is cut to fit, not refused."""
    params = _fields(request, REQUEST_FIELDS)
    params["Content"] = base64.b64encode(encodable(request.content).encode()).decode()
    if data_id := params.get("DataId"):
        params["DataId"] = _data_id(data_id)
    if request.user and (user := _fields(request.user, USER_FIELDS)):
        if "Desc" in user:
            user["Desc"] = user["Desc"][:_LONGEST_DESC]
        params["User"] = user
    if request.device and (device := _fields(request.device, DEVICE_FIELDS)):
        params["Device"] = device
    return params


def write_image_request(request: ImageRequest) -> dict[str, Any]:
    """As `write_request`. An image's `User` has no room, receiver or time."""
    params: dict[str, Any] = {"FileContent": base64.b64encode(request.content).decode()}
    if request.biz_type:
        params["BizType"] = request.biz_type
    if request.data_id:
        params["DataId"] = _data_id(request.data_id)
    if request.user and (user := _fields(request.user, _IMAGE_USER_FIELDS)):
        params["User"] = user
    return params


def _data_id(data_id: str) -> str:
    # The end of an id is what tells one message from the next.
    return NOT_IN_DATA_ID.sub("_", data_id)[-_LONGEST_DATA_ID:]


def _fields(source: object, names: Mapping[str, str]) -> dict[str, Any]:
    return {
        wire: encodable(value) if isinstance(value, str) else value
        for wire, name in names.items()
        if (value := getattr(source, name)) not in (None, "")
    }
