"""A stand-in for iLiveData's Text Check. It shares no code with the provider."""

import base64
import hashlib
import hmac
import json
from datetime import datetime

from aiohttp import web

from tests.standins.service import Service, require

APP_ID = "80001"
SECRET_KEY = "stand-in-key"
LONGEST = {"content": 2048, "userId": 64, "sessionId": 64, "receiverId": 64, "userName": 32}
UNLIMITED = {"strategyId", "userLevel", "userIp", "did"}


class ILiveDataStandIn(Service):
    """The vendor publishes no error codes, so a rejection is only an HTTP status."""

    path = "/api/v1/text/check"

    @property
    def settings(self):
        endpoint = f"http://{self.host}{self.path}"
        return {"app_id": int(APP_ID), "secret_key": SECRET_KEY, "endpoint": endpoint}

    def flag(self, word, tag, level=2):
        self._flags.append((word, {"tag": tag, "level": level, "subTags": []}))

    def _admit(self, request, body, call):
        headers = request.headers
        stamp = headers.get("X-TimeStamp", "")
        text = (
            f"POST\n{headers['Host'].lower()}\n{request.path}\n{hashlib.sha256(body).hexdigest()}\n"
            f"X-AppId:{APP_ID}\nX-TimeStamp:{stamp}"
        )
        digest = hmac.new(SECRET_KEY.encode(), text.encode(), hashlib.sha256).digest()
        require(headers.get("Authorization") == base64.b64encode(digest).decode(), "401")
        require(headers.get("X-AppId") == APP_ID, "401")
        signed_at = datetime.strptime(stamp, "%Y-%m-%dT%H:%M:%S%z")
        require(abs(self.now() - signed_at.timestamp()) <= 300, "401")
        require(
            headers["Content-Type"] == headers["Accept"] == "application/json;charset=UTF-8", "400"
        )
        require(self._within_rate(call, self.rate_limit), "429")
        call.params = json.loads(body)
        require(
            call.params.get("content") and call.params.keys() <= LONGEST.keys() | UNLIMITED, "400"
        )
        require(all(len(call.params.get(name, "")) <= n for name, n in LONGEST.items()), "400")
        call.text = call.params["content"]

    def _rejected(self, status):
        return web.Response(status=int(status))

    def _answer(self, call):
        found = self._found_in(call)
        spam = {
            "result": max((tag["level"] for _, tag in found), default=0),
            "tags": [tag for _, tag in found],
            "wordList": [word for word, _ in found],
        }
        return web.json_response({"errorCode": 0, "taskId": "task-1", "textSpam": spam})
