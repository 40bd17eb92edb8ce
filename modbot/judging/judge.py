"""The judge, which collects every verdict on one message."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec
from modbot.config.scope import Scope
from modbot.judging.detector_runner import DetectorRunner
from modbot.judging.feedback.text_index import FeedbackIndex
from modbot.judging.judgement import Judgement
from modbot.judging.message_rules import rule_verdicts
from modbot.judging.names import NameJudge
from modbot.judging.provider_chain import ProviderChain
from modbot.judging.request import request_for
from modbot.plugins.storage import StorageBackend
from modbot.values.cases import Evidence
from modbot.values.chat import Message
from modbot.values.provider_api import Request
from modbot.values.standing import Facts, NameGrade
from modbot.values.verdicts import Verdict

# A handle, a link, a number to call, or a whole Chinese sentence.
_ADVERT_IN_NAME = re.compile(r"@\w|\w/|://|\d(?:\W?\d){5}|[\u3400-\u9fff]{8}")
# Markup, and the dot at which a platform could make a link of it.
_NAME_BREAKS = re.compile(r"[\s.。*`~|<>\[\]()\\#@/:]+")
# Initials or a title. No domain ends in one letter, so their dots make no link.
_INITIALS = re.compile(
    r"(?:(?:[^\W\d_]\. ?){1,3}[^\W\d_]?|(?:Mrs?|Ms|Dr|Prof|St)\.)(?= |$)|(?:[^\W\d_]\.){2,3}"
)
_LONGEST_NAME = 32


class Judge:
    """The collector of verdicts from a scope's providers, libraries and detectors."""

    def __init__(
        self,
        clock: Clock,
        alert: Callable[[str], None],
        key: bytes = b"",
        storage_backend: StorageBackend | None = None,
    ) -> None:
        self.chain = ProviderChain(clock, alert, key, storage_backend)
        self.names = NameJudge(self.chain)
        self.detectors = DetectorRunner(clock, alert, storage_backend)

    async def judge(
        self, scope: Scope, message: Message, facts: Facts, feedback: FeedbackIndex | None
    ) -> Judgement:
        # Detectors go first, so that a slow provider does not shuffle what they see.
        behaviour, patterns = await self.detectors.run(scope.detectors, message, facts)
        if scope.policy.message_rules:
            behaviour = [*behaviour, *rule_verdicts(scope.policy, message)]
        if scope.providers:
            request = request_for(message, facts, scope.biz_type)
        else:  # Only `local` will judge, and it reads no other field.
            request = Request(content=message.content, links=message.links)
        own = await self.judge_text(scope, request, message.community.id)
        if not (behaviour or patterns or message.preview or feedback):
            return own
        verdicts = list(own.verdicts)
        if message.preview:
            preview = await self.judge_text(
                scope, replace(request, content=message.preview), message.community.id
            )
            verdicts += [_of_preview(v) for v in preview.verdicts if v.objects]
        if feedback:
            rejudge = partial(self._rejudge, scope, request, message.community.id)
            verdicts = await feedback.apply(request.content, verdicts, rejudge)
        return Judgement((*verdicts, *behaviour), own.risks, tuple(patterns))

    async def evidence(self, scope: Scope, message: Message) -> Evidence:
        """What a case about the message would keep."""
        grade = await self.names.grade(scope, message.author.name)
        return Evidence(
            text=message.content,
            preview=message.preview,
            attachments=tuple(replace(file, source="") for file in message.attachments),
            member=message.author,
            edited=message.edited,
            public_name="" if grade else _public_name(message.author.name),
            has_bad_name=grade >= NameGrade.BAD,
            community_name=message.community.name,
            room_name=message.room.name,
            url=message.url,
            contains=(*message.contains, "forward") if message.forwarded else message.contains,
            sent_at=message.sent_at,
        )

    def keep_only(self, specs: Sequence[PluginSpec]) -> None:
        """Close every other provider and detector, each once its calls have ended."""
        self.chain.keep_only(specs)
        self.detectors.keep_only(specs)

    async def aclose(self) -> None:
        await self.chain.aclose()
        await self.detectors.aclose()

    async def judge_text(self, scope: Scope, request: Request, community: str = "") -> Judgement:
        """The providers' verdicts, then the libraries'."""
        text = request.content
        if not text.strip():
            return Judgement()
        found = await self.chain.ask(scope.providers, request, community)
        # Asking again without the allowed parts works for any provider, and excuses nothing else.
        if found.objects and (rest := scope.matcher.without_allowed(text)):
            again = replace(request, content=rest)
            found = (
                await self.chain.ask(scope.providers, again, community)
                if rest.strip()
                else Judgement()
            )
        listed = scope.matcher.check(text)
        return Judgement((*found.verdicts, *listed), found.risks) if listed else found

    async def judge_with_feedback(
        self, scope: Scope, request: Request, community: str, feedback: FeedbackIndex | None
    ) -> list[Verdict]:
        """The verdicts on a text that is no message's own, such as an image's."""
        verdicts = list((await self.judge_text(scope, request, community)).verdicts)
        rejudge = partial(self._rejudge, scope, request, community)
        return await feedback.apply(request.content, verdicts, rejudge) if feedback else verdicts

    async def _rejudge(
        self, scope: Scope, request: Request, community: str, added: str
    ) -> Sequence[Verdict]:
        return (await self.judge_text(scope, replace(request, content=added), community)).verdicts


def _public_name(name: str) -> str:
    """As much of a name as a public notice may repeat, since a name can be the advert."""
    if name[:1].isupper() and (initials := _INITIALS.match(name)):
        surname = _first_word(name[initials.end() :])
        return f"{initials[0].strip()} {surname}".strip()[:_LONGEST_NAME]
    return _first_word(name)


def _first_word(name: str) -> str:
    if _ADVERT_IN_NAME.search(next(iter(name.split()), "")):
        return ""
    parts = _NAME_BREAKS.split("".join(x for x in name if x.isprintable() or x.isspace()))
    first = next((part for part in parts if any(map(str.isalnum, part))), "")
    return "" if _ADVERT_IN_NAME.search(first) else first[:_LONGEST_NAME]


def _of_preview(verdict: Verdict) -> Verdict:
    """The member did not write a preview, so it is at most a matter for review."""
    reason = f"in a link preview: {verdict.reason}"
    return replace(verdict, suggestion="Review", review_only=True, reason=reason)
