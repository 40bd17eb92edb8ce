"""The TextModeration action, from a signed request to the fields of its response."""

from dataclasses import replace
from typing import Any

from modbot.clock import Clock
from modbot.config.config import Config
from modbot.config.scope import Scope
from modbot.judging.backpressure import ProviderBusy
from modbot.judging.judge import Judge
from modbot.web.api.api_error import ApiError
from modbot.web.api.auth import Authenticator
from modbot.web.api.requests import read_request
from modbot.web.api.responses import write_response
from modbot.web.api.signed_request import SignedRequest

_ACTION = "TextModeration"
_VERSION = "2020-12-29"


class ModerationApi:
    """The API without its HTTP."""

    def __init__(self, config: Config, judge: Judge, clock: Clock) -> None:
        self._config = config
        self._judge = judge
        judge.chain.raises_when_busy = True  # Unlike a chat, a caller can ask again.
        self._authenticator = Authenticator(config.file.serve.keys, clock)

    async def answer(self, call: SignedRequest) -> dict[str, Any]:
        """Return the fields of `Response`, or raise `ApiError`."""
        self._authenticator.admit(call)
        if call.action != _ACTION:
            raise ApiError("InvalidAction", f"The only action is {_ACTION}.")
        if call.version != _VERSION:
            raise ApiError("NoSuchVersion", f"The only version is {_VERSION}.")
        request = read_request(call.parameters())
        if request.type == "TEXT_AIGC":  # Most providers would answer a different question.
            raise ApiError("UnsupportedOperation", "Machine-written text is not detected here.")
        scope = self._scope(request.biz_type)
        # The caller's BizType is a name of ours, which a provider's own service would not know.
        forwarded = replace(request, biz_type=scope.biz_type)
        try:
            judgement = await self._judge.judge_text(scope, forwarded, call.secret_id)
        except ProviderBusy:
            problem = "Too many calls are waiting for the provider. Try again."
            raise ApiError("RequestLimitExceeded", problem) from None
        if any(verdict.label == "Unjudged" for verdict in judgement.verdicts):
            raise ApiError("InternalError", "No provider answered; the server's log says why.")
        return write_response(request, judgement)

    def _scope(self, biz_type: str | None) -> Scope:
        named = self._config.biz_types
        if biz_type is None or not named:
            return self._config.scope()
        if biz_type not in named:
            raise ApiError("InvalidParameterValue", "This BizType is not in serve.biz_types.")
        return named[biz_type]
