"""The `tencent` provider."""

from dataclasses import replace

from modbot.providers.remote.exchange import Post, Reply
from modbot.providers.remote.provider import RemoteProvider
from modbot.providers.tencent.calls import Action, signed_call
from modbot.providers.tencent.requests import LONGEST_TEXT, write_request
from modbot.providers.tencent.responses import read_response
from modbot.providers.tencent.settings import TencentSettings
from modbot.values.moderation import Answer, Request

TEXT_MODERATION = Action(service="tms", name="TextModeration", version="2020-12-29")


class TencentProvider(RemoteProvider[TencentSettings]):
    """Asks Tencent Cloud's TextModeration API."""

    settings_model = TencentSettings
    longest_text = LONGEST_TEXT

    def write(self, request: Request) -> Post:
        settings = self.settings
        filled = replace(
            request,
            biz_type=request.biz_type or settings.biz_type,
            biz_tag=request.biz_tag or settings.biz_tag,
            source_language=request.source_language or settings.source_language,
            type=request.type or settings.type,
        )
        timestamp = int(self.clock.now().timestamp())
        return signed_call(TEXT_MODERATION, write_request(filled), settings, timestamp)

    def read(self, reply: Reply) -> Answer:
        reply.raise_for_status()
        return read_response(reply.body)
