"""The provider chain, which asks providers in turn until one answers."""

import hashlib
import secrets
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec, with_defaults
from modbot.errors import NotSent, SetupError, describe
from modbot.judging.answer_cache import AnswerCache
from modbot.judging.backpressure import Backpressure
from modbot.judging.judgement import Judgement
from modbot.judging.plugin_instances import PluginInstances
from modbot.judging.plugin_timeout import PluginTimeout
from modbot.judging.pseudonyms import pseudonymised
from modbot.judging.usage import ProviderUsage
from modbot.plugins.provider import Provider
from modbot.plugins.storage import StorageBackend
from modbot.values.provider_api import Answer, ImageRequest, Request
from modbot.values.verdicts import Verdict

_LONGEST_WAIT = 20  # Seconds. Providers keep their own, shorter limits; this is for one that hangs.
_UNJUDGED = Judgement.of(
    "none", Answer(verdict=Verdict.review("Unjudged", reason="no provider answered"))
)


class ProviderChain:
    """The caller of providers, with their budgets, second opinions and shared answers.

    Builds each provider on first use. `local` is always the last resort for text.

    `key` makes pseudonyms. Without one they last only as long as the process.
    """

    def __init__(
        self,
        clock: Clock,
        alert: Callable[[str], None],
        key: bytes = b"",
        storage_backend: StorageBackend | None = None,
    ) -> None:
        self._alert = alert
        self._key = key or secrets.token_bytes()
        self._providers = PluginInstances[Provider[Any]](clock, storage_backend)
        self._local = with_defaults("provider", "local")
        self._timeout = PluginTimeout(clock, _LONGEST_WAIT)
        self._backpressure = Backpressure()
        self._answers = AnswerCache(clock)
        self.usage = ProviderUsage(clock)

    async def ask(
        self, providers: Sequence[PluginSpec], request: Request, community: str = ""
    ) -> Judgement:
        """Judge a text. Copies of it within `community` share an answer."""
        if not providers:
            answer = await self._call(self._local, request)
            return Judgement.of(self._local.name, answer) if answer else _UNJUDGED
        first = [spec for spec in providers if spec.options.ask == "always"]
        judgement = await self._first_answer([*first, self._local], request, community)
        return await self._second_opinion(providers, judgement or _UNJUDGED, request, community)

    async def ask_about_image(
        self, providers: Sequence[PluginSpec], request: ImageRequest, community: str
    ) -> Judgement | None:
        """Judge an image; None where no provider takes images, or none answered."""
        able = [spec for spec in providers if spec.takes_images]
        first = [spec for spec in able if spec.options.ask == "always"]
        judgement = await self._first_answer(first, request, community)
        return judgement and await self._second_opinion(able, judgement, request, community)

    async def aclose(self) -> None:
        await self._answers.aclose()
        await self._providers.aclose(self._alert)

    async def _second_opinion(
        self,
        providers: Sequence[PluginSpec],
        first: Judgement,
        request: Request | ImageRequest,
        community: str,
    ) -> Judgement:
        """Let an `on_review` provider replace the Review verdicts of `first`.

        A verdict stays if that provider has no category for its label.
        """
        consulted = [spec for spec in providers if spec.options.ask == "on_review"]
        if not consulted or any(verdict.suggestion == "Block" for verdict in first.verdicts):
            return first
        doubts = [verdict for verdict in first.verdicts if verdict.objects]
        for spec in consulted:
            unsettled = [verdict for verdict in doubts if verdict.label in spec.plugin.blind_to]
            if len(unsettled) < len(doubts) and (
                second := await self._first_answer([spec], request, community)
            ):
                return Judgement((*second.verdicts, *unsettled), (*first.risks, *second.risks))
        return first

    async def _first_answer(
        self, providers: Sequence[PluginSpec], request: Request | ImageRequest, community: str
    ) -> Judgement | None:
        for spec in providers:
            if spec.plugin.sends_text_out:
                answer = await self._call_or_reuse(spec, request, community)
            else:
                answer = await self._call(spec, request)
            if answer:
                return Judgement.of(spec.name, answer)
        return None

    async def _call_or_reuse(
        self, spec: PluginSpec, request: Request | ImageRequest, community: str
    ) -> Answer | None:
        content = request.content
        what = hashlib.sha256(content).digest() if isinstance(content, bytes) else content
        member = request.user.user_id if request.user else None
        key = (spec.identity, community, request.biz_type, what)
        call = partial(self._call, spec, request)
        if self._answers.has(key):  # The provider is not called again.
            return await self._answers.share(key, member, call)
        if self._backpressure.is_too_high(community):
            self.usage.count(spec.name, "skipped")
            self._alert(f"The provider {spec.name} cannot keep up, so `local` judges the rest.")
            return None
        with self._backpressure.waiting(community):
            return await self._answers.share(key, member, call)

    async def _call(self, spec: PluginSpec, request: Request | ImageRequest) -> Answer | None:
        """Call one provider. If it fails or is over budget, tell the operator and return None."""
        budget = spec.options.daily_budget
        if budget is not None and self.usage.so_far_today(spec.name, spec.account) >= budget:
            spent = f"has used its budget of {budget} calls for today (UTC)"
            self._alert(f"The provider {spec.name} {spent}. The next provider will judge.")
            return None
        if budget is not None:
            self.usage.count(spec.name, spec.account)
        self.usage.count(spec.name, "calls")
        try:
            provider = self._providers.get(spec)
            if spec.options.pseudonymise:
                request = pseudonymised(request, self._key)
            if isinstance(request, ImageRequest):
                ask = partial(provider.moderate_image, request)
            else:
                ask = partial(provider.moderate, request)
            answer = await self._timeout.call(spec, ask)
            if not (isinstance(answer, Answer) and isinstance(answer.verdict, Verdict)):
                raise SetupError("it must return an Answer that holds a Verdict")
            return answer
        except Exception as error:
            if budget is not None and isinstance(error, NotSent):
                self.usage.count(spec.name, spec.account, -1)
            self.usage.count(spec.name, "failures")
            instead = "Moderators" if spec is self._local else "The next provider"
            cause = describe(error).removesuffix(".")
            self._alert(f"The provider {spec.name} failed: {cause}. {instead} will judge.")
            return None
