"""The `tencent` provider."""

from collections.abc import Callable
from dataclasses import replace

from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.providers.remote.image_provider import RemoteImageProvider
from modbot.providers.tencent.calls import ApiAction, signed_call
from modbot.providers.tencent.codes import IMAGES
from modbot.providers.tencent.requests import LONGEST_TEXT, write_image_request, write_request
from modbot.providers.tencent.responses import read_response
from modbot.providers.tencent.settings import TencentSettings
from modbot.values.provider_api import Answer, ImageRequest, Request

TEXT_MODERATION = ApiAction(service="tms", name="TextModeration", version="2020-12-29")
IMAGE_MODERATION = ApiAction(service="ims", name="ImageModeration", version="2020-12-29")


class TencentProvider(RemoteImageProvider[TencentSettings]):
    """Asks Tencent Cloud's TextModeration and ImageModeration APIs."""

    settings_model = TencentSettings
    labels = ("Polity", "Porn", "Illegal", "Abuse", "Sexy", "Ad", "Terror")
    longest_text = LONGEST_TEXT
    largest_image = 7_400_000  # In Base64, with the other fields, just under a call's 10 MB.

    def write(self, request: Request) -> HttpRequest:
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

    def read(self, reply: HttpReply) -> Answer:
        reply.raise_for_status()
        return read_response(reply.body)

    def write_image(self, request: ImageRequest) -> HttpRequest:
        # Always TC3: the older signatures cap a call at 1 MB.
        settings = self.settings.model_copy(
            update={"endpoint": self.settings.image_address, "signature_method": "TC3"}
        )
        filled = replace(request, biz_type=request.biz_type or settings.biz_type)
        timestamp = int(self.clock.now().timestamp())
        return signed_call(IMAGE_MODERATION, write_image_request(filled), settings, timestamp)

    def image_reader(self) -> Callable[[HttpReply], Answer]:
        return _read_image


def _read_image(reply: HttpReply) -> Answer:
    reply.raise_for_status()
    return read_response(reply.body, IMAGES)
