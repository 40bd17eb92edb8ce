"""Tencent Cloud's error codes, sorted into try again, tell the operator, and give up."""

import logging
import re
from typing import NamedTuple

from modbot.errors import ModbotError, Refused, SetupError, Unavailable

_log = logging.getLogger(__name__)


class Product(NamedTuple):
    """A service's name in its console, and the setting that holds its address."""

    name: str
    setting: str


TEXT = Product("Text Moderation", "endpoint")
IMAGES = Product("Image Moderation", "image_endpoint")

_PERMISSION = "give the key access to {name} in the CAM console"
_ACTIVATE = "activate {name} in the console, and check its package and balance"
_ADDRESS = "allow this machine's IP address in the account's access policy"
_ENDPOINT = "check that `{setting}` is an address of {name}"

_RETRY = {
    "InternalError",
    "InternalError.Detect",
    "InternalError.ErrTextTimeOut",
    "InternalError.QueryReqLimited",
    "InternalServerError",
    "RequestLimitExceeded",
    "ResourceUnavailable.InQueueError",
    "ResourceUnavailable.ModelCallFailed",
    "ServiceUnavailable",
}
_FIXES = {
    "ActionOffline": _ENDPOINT,
    "AuthFailure": "check `secret_id` and `secret_key`",
    "AuthFailure.InvalidAuthorization": "check `secret_id` and `signature_method`",
    "AuthFailure.InvalidSecretId": "check that `secret_id` is a Cloud API key",
    "AuthFailure.MFAFailure": "use a key that needs no second factor",
    "AuthFailure.SecretIdNotFound": "check `secret_id`, and that the key is enabled",
    "AuthFailure.SignatureExpire": "set this machine's clock, which is over five minutes out",
    "AuthFailure.SignatureFailure": "check `secret_key`",
    "AuthFailure.TokenFailure": "renew the temporary key and its `token`",
    "AuthFailure.UnauthorizedOperation": _PERMISSION,
    "InvalidAction": _ENDPOINT,
    "InvalidParameter.Appid": _ACTIVATE,
    "InvalidParameter.ErrAction": _ENDPOINT,
    "IpInBlacklist": _ADDRESS,
    "IpNotInWhitelist": _ADDRESS,
    "LimitExceeded": "raise the account's quota",
    "NoSuchProduct": _ENDPOINT,
    "NoSuchVersion": _ENDPOINT,
    "ResourceUnavailable.Error": _ACTIVATE,
    "ResourceUnavailable.NoOpen": _ACTIVATE,
    "UnauthorizedOperation": _PERMISSION,
    "UnauthorizedOperation.Unauthorized": _ACTIVATE,
    "UnsupportedProtocol": "use an https:// `{setting}`",
    "UnsupportedRegion": "choose another `region`",
}
_GIVE_UP = {
    "DryRunOperation",
    "FailedOperation",
    "InvalidParameter",
    "InvalidParameter.ErrTextContentLen",
    "InvalidParameter.ErrTextContentType",
    "InvalidParameter.ParameterError",
    "InvalidParameterValue",
    "InvalidParameterValue.ErrFileContent",
    "InvalidParameterValue.ErrTextContentLen",
    "InvalidParameterValue.ErrTextContentType",
    "InvalidParameterValue.ErrType",
    "InvalidParameterValue.InvalidBizType",
    "InvalidRequest",
    "MissingParameter",
    "RequestSizeLimitExceeded",
    "ResourceUnavailable",
    "ResponseSizeLimitExceeded",
    "UnknownParameter",
    "UnsupportedOperation",
}
_KNOWN = _RETRY | _FIXES.keys() | _GIVE_UP
_UUID = re.compile(r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}")


def failure_for(code: str, request_id: str, product: Product = TEXT) -> ModbotError:
    """Match the whole code, then its prefix. Only words from these tables reach the message."""
    known = next((name for name in (code, code.partition(".")[0]) if name in _KNOWN), None)
    said = f"the service answered {known or 'an unknown error code'}"
    if known != code and _UUID.fullmatch(request_id):
        # Logged, not raised: an id would make each repeat of one fault a new alert.
        _log.info("The service's support can explain the error of RequestId %s", request_id)
    if known in _RETRY:
        return Unavailable(said)
    if known in _FIXES:
        return SetupError(f"{said}; {_FIXES[known].format_map(product._asdict())}")
    return Refused(said)
