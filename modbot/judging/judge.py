"""Collects every verdict on one message."""

import asyncio
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from modbot.clock import Clock
from modbot.config.plugins import Use
from modbot.config.scope import Scope
from modbot.errors import describe
from modbot.feedback.memory import Memory
from modbot.judging.chain import Chain, verdicts_in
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


@dataclass(frozen=True, slots=True)
class Judgement:
    """What the policy decides on."""

    verdicts: tuple[Verdict, ...] = ()
    risk_level: int = 0


class Judge:
    """Asks the providers, the libraries and the detectors of a scope."""

    def __init__(self, clock: Clock, alert: Callable[[str], None]) -> None:
        self._clock = clock
        self._alert = alert
        self._chain = Chain(clock, alert)
        self._detectors: dict[Use, Detector[Any]] = {}

    async def judge(
        self, scope: Scope, message: Message, facts: Facts, feedback: Memory | None
    ) -> Judgement:
        request = request_for(message, facts, scope.biz_type)
        own = await self._judge_text(scope, request)
        verdicts = list(own.verdicts)
        if message.preview:
            preview = await self._judge_text(scope, replace(request, content=message.preview))
            verdicts += [_of_preview(v) for v in preview.verdicts if v.objects]
        if feedback:

            async def rejudge(added: str) -> Sequence[Verdict]:
                return (await self._judge_text(scope, replace(request, content=added))).verdicts

            verdicts = await feedback.apply(request.content, verdicts, rejudge)
        for use in scope.detectors:
            if verdict := await self._inspect(use, message):
                verdicts.append(replace(verdict, source=use.name, source_kind="detector"))
        return Judgement(tuple(verdicts), own.risk_level)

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
        _, answer = await self._chain.ask((), Request(content=name))
        return first if answer.verdict.suggestion == "Pass" else ""

    async def aclose(self) -> None:
        await self._chain.close()
        for detector in self._detectors.values():
            await detector.close()

    async def _judge_text(self, scope: Scope, request: Request) -> Judgement:
        text = request.content
        if not text.strip():
            return Judgement()
        provider, answer = await self._chain.ask(scope.providers, request)
        # Asking again without the allowed parts works for any provider, and excuses nothing else.
        if answer.verdict.objects and (rest := scope.screen.without_allowed(text)):
            if not rest.strip():
                return Judgement(tuple(scope.screen.check(text)))
            provider, answer = await self._chain.ask(
                scope.providers, replace(request, content=rest)
            )
        # RiskDetails has two levels, suspected and malicious; rules read them as 2 and 4.
        risk_level = min(4, 2 * max((risk.level for risk in answer.risks), default=0))
        return Judgement((*verdicts_in(provider, answer), *scope.screen.check(text)), risk_level)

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
