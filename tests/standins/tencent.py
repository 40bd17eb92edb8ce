"""A stand-in for Tencent's text and image moderation. It shares no code with the provider.

async with TencentStandIn() as tencent:
    tencent.flag("buy coins", "Ad")
    config = {"providers": [{"use": "tencent", **tencent.settings}]}
"""

import base64
import hashlib
import hmac
import ipaddress
import json
import re
import struct
import time
import uuid
from urllib.parse import parse_qsl

from aiohttp import web

from tests.standins.service import Rejection, Service, require

SECRET_ID = "stand-in-id"
SECRET_KEY = "stand-in-key"

AUTHORIZATION = re.compile(
    r"TC3-HMAC-SHA256 Credential=([^/]+)/([^/]+)/([^/]+)/tc3_request, "
    r"SignedHeaders=([a-z;-]+), Signature=([0-9a-f]{64})"
)
BAD_IMAGE = "InvalidParameterValue.InvalidImageContent"
COMMON = ("Action", "Version", "Region", "Timestamp", "Token", "Language", "RequestClient")
V1_ONLY = ("SecretId", "Nonce", "Signature", "SignatureMethod")


def matching(pattern):
    return lambda value: isinstance(value, str) and re.fullmatch(pattern, value, re.DOTALL)


def is_ipv4(value):
    try:
        return bool(ipaddress.IPv4Address(value))
    except ValueError:
        return False


TEXT = matching(".*")
FORMATS = {
    "Content": TEXT,
    "BizType": matching("[A-Za-z0-9_]{3,32}"),
    "DataId": matching("[A-Za-z0-9_@#-]{0,64}"),
    "SourceLanguage": matching("zh|en"),
    "Type": matching("TEXT|TEXT_AIGC"),
    "SessionId": TEXT,
    "BizTag": TEXT,
    **{f"User.{n}": TEXT for n in ("UserId", "Nickname", "Phone", "RoomId", "ReceiverId")},
    "User.HeadUrl": TEXT,
    "User.Desc": matching(".{0,5000}"),
    "Device.IP": is_ipv4,
    "Device.IMEI": matching("[0-9]{15,17}"),
    **{f"Device.{n}": TEXT for n in ("Mac", "IDFA", "IDFV", "TokenId", "DeviceId")},
}
IMAGE_FIELDS = {"FileContent", "BizType", "DataId", "User.UserId", "User.Nickname", "User.Level"}
INTEGERS = {
    "User.AccountType": range(1, 8),
    "User.Gender": range(3),
    "User.Age": range(200),
    "User.Level": range(4),
    "User.SendTime": range(10**11, 10**14),  # milliseconds, not seconds
}


class TencentStandIn(Service):
    """A call's `params` have dotted names, whichever way it was signed."""

    version = "2020-12-29"
    regions = "(ap|eu|na|sa)-[a-z-]+"
    actions = ("TextModeration", "ImageModeration")
    largest_form = 2**20

    def __init__(self, *, token=None, image_rate_limit=100, **options):
        super().__init__(**options)
        self.token, self.image_rate_limit = token, image_rate_limit
        self.risks = {}  # The level of `RiskAccount`, by nickname.
        self._nonces = set()

    @property
    def settings(self):
        """What a provider needs to reach it."""
        return {"secret_id": SECRET_ID, "secret_key": SECRET_KEY, "endpoint": f"http://{self.host}"}

    def flag(self, word, label="Abuse", suggestion="Block", *, score=95, sub_label=""):
        """Give this verdict to any text or image whose bytes hold the word."""
        found = {"Label": label, "SubLabel": sub_label, "Suggestion": suggestion, "Score": score}
        self._flags.append((word, found))

    def fail(self, code, message="It failed.", **when):
        self.respond({"Error": {"Code": code, "Message": message}}, **when)

    def respond(self, fields, **when):
        self.send(envelope(fields).body, **when)

    def _admit(self, request, body, call):
        require(len(body) <= 10_000_000, "RequestSizeLimitExceeded")
        read = self._read_tc3 if "Authorization" in request.headers else self._read_v1
        read(request, body, call)
        self._check_common(call.common)
        action = call.common["Action"]
        limit = self.image_rate_limit if "Image" in action else self.rate_limit
        require(self._within_rate(call, limit, action), "RequestLimitExceeded")
        self._take_content(call)

    def _take_content(self, call):
        if call.common["Action"] == "ImageModeration":
            call.image = checked_image(call.params)
        else:
            call.text = checked_text(call.params)

    def _rejected(self, code):
        return envelope({"Error": {"Code": code, "Message": "Rejected."}})

    def _answer(self, call):
        return envelope(self._judge(call))

    def _read_tc3(self, request, body, call):
        found = AUTHORIZATION.fullmatch(request.headers["Authorization"])
        require(found, "AuthFailure.InvalidAuthorization")
        secret_id, date, service, names, call.signature = found.groups()
        require({"content-type", "host"} <= {*names.split(";")}, "AuthFailure.InvalidAuthorization")
        require(secret_id == SECRET_ID, "AuthFailure.SecretIdNotFound")
        call.signed_with = "TC3"
        call.common = {n: v for n in COMMON if (v := request.headers.get(f"X-TC-{n}"))}
        stamp = call.common.get("Timestamp", "")
        require(stamp.isdecimal(), "MissingParameter")
        lines = "".join(f"{n}:{request.headers[n].strip().lower()}\n" for n in names.split(";"))
        query = request.rel_url.raw_query_string
        canonical = f"{request.method}\n/\n{query}\n{lines}\n{names}\n{sha256(body)}"
        own = "ims" if call.common.get("Action") == "ImageModeration" else "tms"
        text = f"TC3-HMAC-SHA256\n{stamp}\n{date}/{own}/tc3_request\n{sha256(canonical.encode())}"
        digest = f"TC3{SECRET_KEY}".encode()
        for piece in (time.strftime("%F", time.gmtime(int(stamp))), service, "tc3_request", text):
            digest = hmac.new(digest, piece.encode(), hashlib.sha256).digest()
        require(digest.hex() == call.signature, "AuthFailure.SignatureFailure")
        if request.method == "GET":
            call.params = typed(request.query)
            return
        require(request.content_type == "application/json", "InvalidParameter")
        for name, value in json.loads(body.decode()).items():
            nested = isinstance(value, dict)
            call.params |= {f"{name}.{n}": v for n, v in value.items()} if nested else {name: value}

    def _read_v1(self, request, body, call):
        if request.method == "GET":
            form = dict(request.query)
        else:
            require(request.content_type == "application/x-www-form-urlencoded", "InvalidParameter")
            require(len(body) <= self.largest_form, "RequestSizeLimitExceeded")
            form = dict(parse_qsl(body.decode(), keep_blank_values=True, errors="strict"))
        require({"SecretId", "Nonce", "Signature"} <= form.keys(), "MissingParameter")
        require(form["SecretId"] == SECRET_ID, "AuthFailure.SecretIdNotFound")
        call.signature = form.pop("Signature")
        call.signed_with = form.get("SignatureMethod", "HmacSHA1")
        pairs = "&".join(f"{name}={form[name]}" for name in sorted(form))
        text = f"{request.method}{request.headers['Host']}/?{pairs}"
        algorithm = hashlib.sha256 if call.signed_with == "HmacSHA256" else hashlib.sha1
        digest = hmac.new(SECRET_KEY.encode(), text.encode(), algorithm).digest()
        require(base64.b64encode(digest).decode() == call.signature, "AuthFailure.SignatureFailure")
        nonce = int(form["Nonce"])
        require(0 < nonce < 2**63 and nonce not in self._nonces, "InvalidParameter")
        self._nonces.add(nonce)
        call.common = {name: form[name] for name in COMMON if name in form}
        call.params = typed({n: v for n, v in form.items() if n not in COMMON + V1_ONLY})

    def _version_of(self, action):
        return self.version

    def _check_common(self, common):
        require({"Action", "Version", "Region", "Timestamp"} <= common.keys(), "MissingParameter")
        require(abs(self.now() - int(common["Timestamp"])) <= 300, "AuthFailure.SignatureExpire")
        require(common.get("Token") == self.token, "AuthFailure.TokenFailure")
        require(common["Action"] in self.actions, "InvalidAction")
        require(common["Version"] == self._version_of(common["Action"]), "NoSuchVersion")
        require(re.fullmatch(self.regions, common["Region"]), "UnsupportedRegion")

    def _judge(self, call):
        details = [
            found | {"Keywords": [word], "HitInfos": [hit_info(word, call.text)]}
            for word, found in self._found_in(call)
        ]
        clean = {"Label": "Normal", "SubLabel": "", "Suggestion": "Pass", "Score": 0}
        order = ["Pass", "Review", "Block"]
        top = max(details, key=lambda d: (order.index(d["Suggestion"]), d["Score"]), default=clean)
        passing = [
            clean | {"Label": label, "Keywords": None, "LibType": 0, "Tags": None}
            for label in ("Porn", "Abuse", "Ad")
            if all(detail["Label"] != label for detail in details)
        ]
        risk = self.risks.get(call.params.get("User.Nickname"))
        return {
            **{name: top.get(name) for name in (*clean, "Keywords")},
            **{name: call.params.get(name, "") for name in ("DataId", "BizType", "SessionId")},
            "LabelResults" if call.image else "DetailResults": details + passing,
            "RiskDetails": risk and [{"Label": "RiskAccount", "Level": risk}],
        }


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def typed(form):
    return {n: int(v) if n in INTEGERS and v.isdecimal() else v for n, v in form.items()}


def check_formats(params):
    for name, value in params.items():
        if name in INTEGERS:
            require(type(value) is int and value in INTEGERS[name], "InvalidParameterValue")
        else:
            require(name in FORMATS, "UnknownParameter")
            require(FORMATS[name](value), "InvalidParameterValue")


def checked_text(params):
    check_formats(params)
    require(params.get("Content"), "MissingParameter")
    try:
        text = base64.b64decode(params["Content"], validate=True).decode()
    except ValueError:
        raise Rejection("InvalidParameterValue.ErrTextContentType") from None
    require(len(text) <= 10_000, "InvalidParameterValue.ErrTextContentLen")
    return text


def checked_image(params):
    """Only a PNG's sides are measured."""
    require(params.keys() <= IMAGE_FIELDS, "UnknownParameter")
    check_formats({name: value for name, value in params.items() if name != "FileContent"})
    image = base64.b64decode(params.get("FileContent", ""), validate=True)
    require(image.startswith((b"\x89PNG", b"\xff\xd8", b"GIF8", b"RIFF", b"BM")), BAD_IMAGE)
    if image.startswith(b"\x89PNG"):
        require(all(50 <= side <= 10_000 for side in struct.unpack(">II", image[16:24])), BAD_IMAGE)
    return image


def hit_info(word, text):
    positions = [{"Start": m.start(), "End": m.end()} for m in re.finditer(re.escape(word), text)]
    return {"Type": "Keyword", "Keyword": word, "LibName": "", "Positions": positions}


def envelope(fields):
    # With a charset in the type, the official SDK would read an error as an empty result.
    body = json.dumps({"Response": {"RequestId": str(uuid.uuid4()), **fields}}).encode()
    return web.Response(body=body, content_type="application/json")
