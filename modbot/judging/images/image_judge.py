"""The image judge, which fetches one image and collects every verdict on it."""

import asyncio
import contextlib
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from modbot.config.scope import Scope
from modbot.errors import ModbotError, Refused
from modbot.judging.feedback.text_index import FeedbackIndex
from modbot.judging.images import reader, verdict_caps
from modbot.judging.images.limits import MOST_BYTES, check_size, images_in
from modbot.judging.judge import Judge
from modbot.judging.judgement import Judgement
from modbot.plugins.adapter import Adapter
from modbot.plugins.optional_methods import implements
from modbot.values.cases import Picture
from modbot.values.chat import Attachment, Message
from modbot.values.provider_api import ImageRequest, Request
from modbot.values.verdicts import Verdict

_READ_TIMEOUT = 10  # Seconds.


class ImageJudge:
    """The collector of verdicts on an image.

    It asks a provider that takes images. If none answers, it reads the image with the `images`
    extra, and judges the text in it.
    """

    def __init__(
        self,
        judge: Judge,
        adapter_of: Callable[[str], Adapter[Any]],
        feedback_of: Callable[[str], FeedbackIndex | None],
    ) -> None:
        self._adapter_of = adapter_of
        self._feedback_of = feedback_of
        self._judge = judge
        self._reader = reader.ImageReader() if reader.is_installed() else None

    def can_judge(self, scope: Scope, community: str) -> bool:
        asked = (spec.takes_images and spec.options.ask == "always" for spec in scope.providers)
        fetches = implements(self._adapter_of(community), "fetch")
        return fetches and (self._reader is not None or any(asked))

    async def fetch(self, community: str, image: Attachment) -> bytes:
        check_size(image.size, image.width, image.height)
        return await self._adapter_of(community).fetch(image, MOST_BYTES)

    async def judge(
        self, scope: Scope, community: str, about: Request, data: bytes
    ) -> tuple[Picture, Judgement]:
        """Return what was read from an image, and the verdicts on it.

        `about` is the request for the message's text. Raises `Refused` if nothing can judge.
        """
        feedback = self._feedback_of(community)
        request = ImageRequest(
            content=data, data_id=about.data_id, biz_type=about.biz_type, user=about.user
        )
        answer = await self._judge.chain.ask_about_image(scope.providers, request, community)
        if answer is not None:
            picture = await self._read_for_feedback(data, feedback)
            verdicts = [verdict_caps.of_provider(v) for v in answer.verdicts if v.objects]
        elif self._reader:
            picture = await self._reader.read(data)
            verdicts = await self._judge_words(scope, community, about, picture, feedback)
        else:
            raise Refused("No provider judged the image.")
        if feedback:
            verdicts = feedback.images.apply(picture, verdicts)
        return picture, Judgement(tuple(verdicts), answer.risks if answer else ())

    async def pictures(self, message: Message) -> tuple[Picture, ...]:
        """As many of a message's images as can be read while a moderator waits."""
        found = []
        if self._reader:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_READ_TIMEOUT):
                    for image in images_in(message):
                        with contextlib.suppress(ModbotError):
                            data = await self.fetch(message.community.id, image)
                            found.append(await self._reader.read(data))
        return tuple(found)

    def close(self) -> None:
        if self._reader:
            self._reader.close()

    async def _read_for_feedback(self, data: bytes, feedback: FeedbackIndex | None) -> Picture:
        """Hash an image that a provider has judged, so that feedback can be applied.

        OCR is slow, so it runs only if the image looks like one with feedback. The text then tells
        a copy from a look-alike.
        """
        if self._reader:
            with contextlib.suppress(Refused):
                picture = await self._reader.read(data, words=False)
                has_feedback = feedback and feedback.images.resembling(picture)
                return await self._reader.read(data) if has_feedback else picture
        return reader.unread(data)

    async def _judge_words(
        self,
        scope: Scope,
        community: str,
        about: Request,
        picture: Picture,
        feedback: FeedbackIndex | None,
    ) -> list[Verdict]:
        verdicts: list[Verdict] = []
        for text, cap in (
            (picture.writing, verdict_caps.of_writing),
            ("\n".join(picture.codes), verdict_caps.of_code),
        ):
            request = replace(about, content=text, links=())
            found = await self._judge.judge_with_feedback(scope, request, community, feedback)
            verdicts += [cap(verdict) for verdict in found if verdict.objects]
        return verdicts
