"""The `ccb` provider."""

import base64
from collections.abc import Callable

from modbot.errors import Refused
from modbot.providers.ccb.responses import ImageTimedOut, read_image, read_text
from modbot.providers.ccb.settings import CcbSettings
from modbot.providers.remote.exchange import HttpReply, HttpRequest
from modbot.providers.remote.image_provider import RemoteImageProvider
from modbot.providers.remote.wire import encodable
from modbot.providers.tencent.calls import ApiAction, signed_call
from modbot.values.provider_api import Answer, ImageRequest, Request


class CcbProvider(RemoteImageProvider[CcbSettings]):
    """Asks BspTextRecognition and BspImageRecognition, which take nothing about the author."""

    settings_model = CcbSettings
    labels = ("Polity", "Porn", "Illegal", "Abuse", "Sexy", "Ad", "Terror")
    longest_text = 14_999 // 4  # The limit is in bytes, of which a character takes up to four.
    largest_image = 1_000_000

    def write(self, request: Request) -> HttpRequest:
        text = encodable(request.content)
        if self.settings.text_encoding == "base64":
            text = base64.b64encode(text.encode()).decode()
        return self._signed("BspTextRecognition", self.settings.version, {"MessageContent": text})

    def read(self, reply: HttpReply) -> Answer:
        return read_text(reply, self.settings)

    def write_image(self, request: ImageRequest) -> HttpRequest:
        content = base64.b64encode(request.content).decode()
        return self._signed(
            "BspImageRecognition", self.settings.image_version, {"FileContent": content}
        )

    def image_reader(self) -> Callable[[HttpReply], Answer]:
        timed_out = False

        def read(reply: HttpReply) -> Answer:
            nonlocal timed_out
            try:
                return read_image(reply, self.settings)
            except ImageTimedOut:
                if timed_out:
                    raise Refused("the service could not read the image") from None
                timed_out = True
                raise

        return read

    def _signed(self, name: str, version: str, params: dict[str, str]) -> HttpRequest:
        action = ApiAction(service="contentsecurity", name=name, version=version)
        return signed_call(action, params, self.settings, int(self.clock.now().timestamp()))
