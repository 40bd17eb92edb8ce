"""Collects every verdict on one message."""

import asyncio
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from modbot.clock import Clock
from modbot.config.plugins import Use
from modbot.config.scope import Scope
from modbot.errors import describe
from modbot.feedback.memory import Memory
from modbot.judging.chain import Chain
from modbot.judging.judgement import Judgement
from modbot.judging.request import request_for
from modbot.plugins.detector import Detector
from modbot.policy.conditions import Facts
from modbot.values.cases import Evidence
from modbot.values.chat import Message
from modbot.values.moderation import Request
from modbot.values.verdicts import Verdict

_LONGEST_INSPECTION = 5  # Seconds.
# One short word: up to 4 Chinese characters, or up to 16 letters of an alphabet.
_PLAIN_NAME = re.compile(r"[\u3400-\u9fff]{1,4}|[^\W\d_\u3400-\u9fff]{1,16}")


class Judge:
    """Asks the providers, the libraries and the detectors of a scope."""

    def __init__(self, clock: Clock, alert: Callable[[str], None], key: bytes = b"") -> None:
        self._clock = clock
        self._alert = alert
        self.chain = Chain(clock, alert, key)
        self._detectors: dict[Use, Detector[Any]] = {}

    async def judge(
        self, scope: Scope, message: Message, facts: Facts, feedback: Memory | None
    ) -> Judgement:
        request = request_for(message, facts, scope.biz_type)
        judge_text = partial(self.judge_text, scope, community=message.community.id)
        own = await judge_text(request)
        verdicts = list(own.verdicts)
        if message.preview:
            preview = await judge_text(replace(request, content=message.preview))
            verdicts += [_of_preview(v) for v in preview.verdicts if v.objects]
        if feedback:
            rejudge = partial(self._rejudge, scope, request, message.community.id)
            verdicts = await feedback.apply(request.content, verdicts, rejudge)
        for use in scope.detectors:
            if verdict := await self._inspect(use, message):
                verdicts.append(replace(verdict, source=use.name, source_kind="detector"))
        return Judgement(tuple(verdicts), own.risks)

    async def evidence(self, scope: Scope, message: Message) -> Evidence:
        """What a case about the message would keep."""
        return Evidence(
            text=message.content,
            preview=message.preview,
            member=message.author,
            edited=message.edited,
            public_name=await self._public_name(scope, message.author.name),
            community_name=message.community.name,
            room_name=message.room.name,
            url=message.url,
        )

    async def _public_name(self, scope: Scope, name: str) -> str:
        """As much of a name as a public notice may repeat, since a name can be the advert."""
        first = next(iter(name.split()), "")
        if not _PLAIN_NAME.fullmatch(first) or scope.screen.check(name):
            return ""
        return "" if (await self.chain.ask((), Request(content=name))).objects else first

    async def aclose(self) -> None:
        await self.chain.aclose()
        for detector in self._detectors.values():
            await detector.close()

    async def judge_text(self, scope: Scope, request: Request, community: str = "") -> Judgement:
        """The providers' verdicts, then the libraries'."""
        text = request.content
        if not text.strip():
            return Judgement()
        found = await self.chain.ask(scope.providers, request, community)
        # Asking again without the allowed parts works for any provider, and excuses nothing else.
        if found.objects and (rest := scope.screen.without_allowed(text)):
            again = replace(request, content=rest)
            found = (
                await self.chain.ask(scope.providers, again, community)
                if rest.strip()
                else Judgement()
            )
        listed = scope.screen.check(text)
        return Judgement((*found.verdicts, *listed), found.risks) if listed else found

    async def judge_with_feedback(
        self, scope: Scope, request: Request, community: str, feedback: Memory | None
    ) -> list[Verdict]:
        """The verdicts on a text that is no message's own, such as an image's."""
        verdicts = list((await self.judge_text(scope, request, community)).verdicts)
        rejudge = partial(self._rejudge, scope, request, community)
        return await feedback.apply(request.content, verdicts, rejudge) if feedback else verdicts

    async def _rejudge(
        self, scope: Scope, request: Request, community: str, added: str
    ) -> Sequence[Verdict]:
        return (await self.judge_text(scope, replace(request, content=added), community)).verdicts

    async def _inspect(self, use: Use, message: Message) -> Verdict | None:
        try:
            if use not in self._detectors:
                self._detectors[use] = use.build(self._clock)
            async with asyncio.timeout(_LONGEST_INSPECTION):
                return await self._detectors[use].inspect(message)
        except Exception as error:
            self._alert(f"The detector {use.name} failed: {describe(error)}")
            return None


def _of_preview(verdict: Verdict) -> Verdict:
    """The member did not write a preview, so it is at most a matter for review."""
    return replace(verdict, suggestion="Review", reason=f"in a link preview: {verdict.reason}")
