"""A stand-in for Tencent Tianyu. The legacy official SDK checks each signature."""

import secrets
from urllib.parse import parse_qsl

from aiohttp import web
from QcloudApi.common.sign import Sign

from tests.standins.service import Rejection, Service, require

_REQUIRED = {
    "RegisterProtection": {"uid", "registerIp", "registerTime"},
    "LoginProtection": {"uid", "loginIp", "loginTime"},
    "ActivityAntiRush": {"uid", "userIp", "postTime"},
    "CaptchaIframeQuery": {"captchaType", "disturbLevel", "isHttps", "clientType"},
    "CaptchaCheck": {"ticket", "captchaType", "disturbLevel", "userIp"},
    "Feedback": {"uid", "userIp", "interfaceName", "queryTime", "result", "feedbackType"},
}
_SLIDER = """
function capInit(element, options) {
  const {width, height} = element.getBoundingClientRect();
  if (width < 300 || height < 310 || ![2052, 1028, 1033].includes(options.lang)) return;
  const slider = element.appendChild(document.createElement("button"));
  slider.type = "button";
  slider.textContent = "Slide";
  slider.onclick = () => options.callback({ret: 0, ticket: "TICKET"});
}
"""


class TianyuStandIn(Service):
    path = "/v2/{file}"
    secret_id, secret_key = "stand-in-id", "stand-in-key"

    def __init__(self, **options):
        super().__init__(**options)
        self.level = 0
        self.risk_types = [102]
        self.takes_any_ticket = False
        self._pinned = {}
        self.codes = {}
        """The error code to answer an action with."""
        self._checks_left = {}
        self._nonces = set()
        self._scripts = set()

    def ticket(self):
        """What solving the captcha gives. The service accepts it twice."""
        ticket = secrets.token_hex()
        self._checks_left[ticket] = 2
        return ticket

    def called(self, *actions):
        return [call.params for call in self.calls if call.params.get("Action") in actions]

    async def _handle(self, request):
        if (name := request.match_info["file"]) in self._scripts:
            self._scripts.remove(name)
            script = _SLIDER.replace("TICKET", self.ticket())
            return web.Response(text=script, content_type="text/javascript")
        return await super()._handle(request)

    def _admit(self, request, body, call):
        call.params = params = dict(parse_qsl(body.decode(), keep_blank_values=True))
        require(request.path == "/v2/index.php", 5000)
        require(params.get("SecretId") == self.secret_id, 4104)
        signature, method = params.pop("Signature"), params.get("SignatureMethod", "HmacSHA1")
        signer = Sign(self.secret_id, self.secret_key)
        require(signature == signer.make(request.host, request.path, params, "POST", method), 4100)
        is_fresh = abs(int(params["Timestamp"]) - self.now()) < 300
        require(is_fresh and params["Nonce"] not in self._nonces, 4500)
        self._nonces.add(params["Nonce"])
        require({"accountType", *_REQUIRED[params["Action"]]} <= params.keys(), 4000)
        if code := self.codes.get(params["Action"]):
            raise Rejection(code)
        if params["Action"] == "Feedback":  # It holds for the `uid`, whoever asks next.
            self._pinned[params["uid"]] = {"1": 0, "2": 4}.get(params["feedbackType"])
        if params["Action"] == "CaptchaCheck" and not self.takes_any_ticket:
            require(params["ticket"].isascii(), 4000)
            require(self._checks_left.get(params["ticket"]), 5100)
            self._checks_left[params["ticket"]] -= 1

    def _rejected(self, code):
        return web.json_response({"code": int(code), "message": "refused"})

    def _answer(self, call):
        reply = {"code": 0, "message": "No Error"}
        if call.params["Action"] == "CaptchaIframeQuery":
            self._scripts.add(name := secrets.token_hex())
            reply["url"] = f"http://{self.host}/v2/{name}"
        elif call.params["Action"] not in ("CaptchaCheck", "Feedback"):
            pinned = self._pinned.get(call.params["uid"])
            level = self.level if pinned is None else pinned
            reply |= {"level": level, "riskType": self.risk_types * bool(level)}
        return web.json_response(reply)
