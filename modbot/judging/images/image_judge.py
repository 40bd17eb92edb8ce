"""Fetches one image, and collects every verdict on it."""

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
from modbot.values.cases import Picture
from modbot.values.chat import Attachment, Message
from modbot.values.provider_api import ImageRequest, Request
from modbot.values.verdicts import Verdict

_MODERATORS_PATIENCE = 10  # Seconds.


class ImageJudge:
    """A provider that takes images comes first. The `images` extra is the last resort."""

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
        fetches = type(self._adapter_of(community)).fetch is not Adapter.fetch
        return fetches and (self._reader is not None or any(asked))

    async def fetch(self, community: str, image: Attachment) -> bytes:
        check_size(image.size, image.width, image.height)
        return await self._adapter_of(community).fetch(image, MOST_BYTES)

    async def examine(
        self, scope: Scope, community: str, about: Request, data: bytes
    ) -> tuple[Picture, Judgement]:
        """`about` is the request for the message's text. Raises `Refused` if nothing can judge."""
        memory = self._feedback_of(community)
        request = ImageRequest(
            content=data, data_id=about.data_id, biz_type=about.biz_type, user=about.user
        )
        answer = await self._judge.chain.ask_about_image(scope.providers, request, community)
        if answer is not None:
            picture = await self._glance(data, memory)
            verdicts = [verdict_caps.of_provider(v) for v in answer.verdicts if v.objects]
        elif self._reader:
            picture = await self._reader.read(data)
            verdicts = await self._judge_words(scope, community, about, picture, memory)
        else:
            raise Refused("No provider judged the image.")
        if memory:
            verdicts = memory.images.apply(picture, verdicts)
        return picture, Judgement(tuple(verdicts), answer.risks if answer else ())

    async def pictures(self, message: Message) -> tuple[Picture, ...]:
        """As many of a message's images as can be read while a moderator waits."""
        found = []
        if self._reader:
            with contextlib.suppress(TimeoutError):
                async with asyncio.timeout(_MODERATORS_PATIENCE):
                    for image in images_in(message):
                        with contextlib.suppress(ModbotError):
                            data = await self.fetch(message.community.id, image)
                            found.append(await self._reader.read(data))
        return tuple(found)

    def close(self) -> None:
        if self._reader:
            self._reader.close()

    async def _glance(self, data: bytes, memory: FeedbackIndex | None) -> Picture:
        """After a provider, the words are needed only to tell a copy from a look-alike."""
        if self._reader:
            with contextlib.suppress(Refused):
                picture = await self._reader.read(data, words=False)
                is_familiar = memory and memory.images.resembling(picture)
                return await self._reader.read(data) if is_familiar else picture
        return reader.unread(data)

    async def _judge_words(
        self,
        scope: Scope,
        community: str,
        about: Request,
        picture: Picture,
        memory: FeedbackIndex | None,
    ) -> list[Verdict]:
        verdicts: list[Verdict] = []
        for text, temper in (
            (picture.writing, verdict_caps.of_writing),
            ("\n".join(picture.codes), verdict_caps.of_code),
        ):
            request = replace(about, content=text, links=())
            found = await self._judge.judge_with_feedback(scope, request, community, memory)
            verdicts += [temper(verdict) for verdict in found if verdict.objects]
        return verdicts
