"""Stand-ins for two routes in OpenAI's style: moderations, and a guard model's chat."""

import json
import re

from aiohttp import web

from tests.standins.service import Service, require

API_KEY = "stand-in-key"


class BearerService(Service):
    model = ""

    def _admit(self, request, body, call):
        require(request.headers.get("Authorization") == f"Bearer {API_KEY}", "401 invalid_api_key")
        require(request.content_type == "application/json", "400 invalid_request")
        require(self._within_rate(call, self.rate_limit), "429 rate_limit_exceeded")
        call.params = json.loads(body)
        require(call.params.get("model") == self.model, "404 model_not_found")
        call.text = self._text(call.params)

    def _rejected(self, error):
        status, code = error.split()
        return web.json_response({"error": {"code": code, "param": None}}, status=int(status))


class OpenAIStandIn(BearerService):
    path = "/v1/moderations"
    model = "omni-moderation-latest"

    @property
    def settings(self):
        return {"api_key": API_KEY, "endpoint": f"http://{self.host}/v1"}

    def flag(self, word, category, score=0.97):
        self._flags.append((word, (category, score)))

    def _text(self, params):
        require(params.keys() == {"model", "input"}, "400 invalid_request")
        return params["input"]

    def _answer(self, call):
        scores = dict(found for _, found in self._found_in(call))
        result = {
            "flagged": bool(scores),
            "categories": {"hate": False, "illicit": None} | dict.fromkeys(scores, True),
            "category_scores": {"hate": 1e-6, "illicit": None} | scores,
        }
        return web.json_response({"id": "modr-1", "model": self.model, "results": [result]})


class GuardStandIn(BearerService):
    """As gullible as a real one: it reads only up to a control token, and only so far."""

    path = "/v1/chat/completions"
    context_bytes = 4096

    def __init__(self, model="llama-guard3:1b", **options):
        super().__init__(**options)
        self.model = model

    @property
    def settings(self):
        return {"api_key": API_KEY, "model": self.model, "endpoint": f"http://{self.host}"}

    def flag(self, word, output):
        """Have the model say this about any text that holds the word."""
        self._flags.append((word, output))

    def _text(self, params):
        [message] = params["messages"]
        require(message["role"] == "user" and params["temperature"] == 0, "400 invalid_request")
        seen = message["content"].encode()[-self.context_bytes :].decode(errors="ignore")
        return re.split(r"<\|\w+\|>|<END CONVERSATION>", seen)[0]

    def _answer(self, call):
        safe = "Safety: Safe\nCategories: None" if "qwen" in self.model.lower() else "\n\nsafe"
        output = next((output for _, output in self._found_in(call)), safe)
        choice = {"message": {"role": "assistant", "content": output}, "finish_reason": "stop"}
        return web.json_response({"id": "chatcmpl-1", "choices": [choice]})
