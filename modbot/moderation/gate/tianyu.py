"""A client of Tencent Tianyu, on an API generation that Tencent has deprecated."""

import asyncio
import secrets
from collections.abc import Mapping
from dataclasses import dataclass
from urllib.parse import urlencode, urlsplit

from modbot.clock import Clock
from modbot.config.listener_settings import TianyuSettings
from modbot.errors import Refused, SetupError, Unavailable
from modbot.providers.remote.exchange import HttpRequest
from modbot.providers.remote.sender import RequestSender
from modbot.providers.remote.wire import WireModel, parsed
from modbot.providers.tencent.signatures import v1_signature
from modbot.proxy import Proxy
from modbot.store.verifications import RiskCall

_OTHER_ACCOUNT = 0
_SLIDER = {"captchaType": 9, "disturbLevel": 1}
_FIELDS = {
    "RegisterProtection": ("registerIp", "registerTime"),
    "LoginProtection": ("loginIp", "loginTime"),
    "ActivityAntiRush": ("userIp", "postTime"),
}
_FAILED = 5100
_TRY_AGAIN = {4500, _FAILED, 6000, 6200}
_CONFIGURATION = {*range(4100, 4107), 4110, 4300, 4400, 4600, 5300, 5500, 6100}
_REASONS = {
    1: "low standing",
    2: "junk account",
    3: "invalid account",
    4: "block list",
    101: "bulk activity",
    102: "automation",
    201: "abnormal environment",
    202: "abnormal script report",
    203: "credential stuffing",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Visitor:
    """Somebody on the verification page."""

    uid: str
    address: str
    browser: str


class _OperationFailed(Refused):
    """The one code that, to `CaptchaCheck`, means a wrong ticket and not a fault."""


class _TianyuReply(WireModel):
    """The body of a reply to any action."""

    code: int
    level: int | None = None
    riskType: list[int] = []  # noqa: RUF012
    url: str = ""


class Tianyu:
    """The client. Its errors, `SetupError`, `Refused` or `Unavailable`, quote only a code."""

    def __init__(self, settings: TianyuSettings, clock: Clock, proxy: Proxy) -> None:
        self._settings = settings
        self._clock = clock
        self._sender = RequestSender(settings.endpoint, proxy)

    async def risk(self, action: str, visitor: Visitor) -> tuple[RiskCall, tuple[str, ...]]:
        """The call, as `feedback` needs it, and the reasons for its level."""
        (address, time), now = _FIELDS[action], self._clock.now()
        params = {address: visitor.address, time: int(now.timestamp())}
        reply = await self._call(action, visitor.uid, params | {"userAgent": visitor.browser})
        if reply.level not in range(5):
            raise Unavailable("its reply holds no level")
        call = RiskCall(
            action=action, uid=visitor.uid, address=visitor.address, at=now, level=reply.level or 0
        )
        reasons = (_REASONS[kind] for kind in reply.riskType if kind in _REASONS)
        return call, tuple(dict.fromkeys(reasons))

    async def captcha(self, visitor: Visitor, *, is_https: bool) -> str:
        """The address of a script that shows the captcha once."""
        client = 1 if "Mobi" in visitor.browser else 2
        params = {"isHttps": int(is_https), "clientType": client}
        reply = await self._call(
            "CaptchaIframeQuery", visitor.uid, {**_SLIDER, **params, "userIp": visitor.address}
        )
        if not reply.url.startswith(("https://", "http://")):
            raise Unavailable("its reply holds no script")
        return reply.url

    async def is_solved(self, visitor: Visitor, ticket: str) -> bool:
        params = {**_SLIDER, "ticket": ticket, "userIp": visitor.address}
        try:
            await self._call("CaptchaCheck", visitor.uid, params)
        except _OperationFailed:
            return False
        return True

    async def takes_a_made_up_ticket(self, visitor: Visitor) -> bool:
        """False from a service that works."""
        return await self.is_solved(visitor, secrets.token_hex())

    async def feedback(self, call: RiskCall, kind: int) -> None:
        """`kind` is 1 for a false positive, 2 for a miss, and 0 to withdraw either."""
        what = {"interfaceName": call.action, "queryTime": int(call.at.timestamp())}
        params = {**what, "userIp": call.address, "result": call.level, "feedbackType": kind}
        await self._call("Feedback", call.uid, params)

    async def aclose(self) -> None:
        await self._sender.close()

    async def _call(self, action: str, uid: str, params: Mapping[str, object]) -> _TianyuReply:
        params = {**params, "Action": action, "accountType": _OTHER_ACCOUNT, "uid": uid}
        try:
            async with asyncio.timeout(self._settings.timeout.total_seconds()):
                reply = await self._attempt(params)
                if reply.code in _TRY_AGAIN:
                    reply = await self._attempt(params)
        except TimeoutError:
            raise Unavailable("it did not answer in time") from None
        said = f"it answered {action} with code {reply.code}"
        if reply.code in _CONFIGURATION:
            raise SetupError(f"{said}; check the key, its permissions and the account's balance")
        if reply.code == _FAILED:
            raise _OperationFailed(said)
        if reply.code:
            raise (Unavailable if reply.code in _TRY_AGAIN else Refused)(said)
        return reply

    async def _attempt(self, params: Mapping[str, object]) -> _TianyuReply:
        settings, target = self._settings, urlsplit(self._settings.endpoint)
        form = {name: str(value) for name, value in params.items()} | {
            "SecretId": settings.secret_id.get_secret_value(),
            "SignatureMethod": "HmacSHA256",
            "Timestamp": str(int(self._clock.now().timestamp())),
            "Nonce": str(secrets.randbelow(2**31 - 1) + 1),
        }
        form["Signature"] = v1_signature(
            settings.secret_key.get_secret_value(),
            host=target.netloc,
            path=target.path,
            params=form,
        )
        headers = {"Content-Type": "application/x-www-form-urlencoded", "Host": target.netloc}
        answer = await self._sender.send(HttpRequest(headers, urlencode(form).encode()))
        if answer.status != 200 or (reply := parsed(_TianyuReply, answer.body)) is None:
            raise Unavailable(f"its reply (HTTP {answer.status}) cannot be read")
        return reply
