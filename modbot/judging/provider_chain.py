"""The provider chain, which asks providers in turn until one answers."""

import hashlib
import secrets
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from modbot.clock import Clock
from modbot.config.plugin_specs import PluginSpec, with_defaults
from modbot.errors import NotSent, describe
from modbot.judging.answer_cache import AnswerCache
from modbot.judging.backpressure import Backpressure, ProviderBusy
from modbot.judging.judgement import Judgement
from modbot.judging.plugin_instances import PluginInstances
from modbot.judging.plugin_results import checked_answer
from modbot.judging.plugin_timeout import PluginTimeout
from modbot.judging.pseudonyms import pseudonymised
from modbot.judging.usage import ProviderUsage
from modbot.plugins.provider import Provider
from modbot.plugins.storage import StorageBackend
from modbot.plugins.tracebacks import show_traceback
from modbot.providers.remote.rate import RateLimitFull
from modbot.values.provider_api import Answer, ImageRequest, Request
from modbot.values.verdicts import SELF_HARM, Verdict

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
        self._providers = PluginInstances[Provider[Any]](clock, storage_backend, alert)
        self._local = with_defaults("provider", "local")
        self._timeout = PluginTimeout(clock, _LONGEST_WAIT)
        self._backpressure = Backpressure()
        self._answers = AnswerCache(clock)
        self.usage = ProviderUsage(clock)
        self.raises_when_busy = False
        """Whether too many calls get `ProviderBusy`, in place of the next provider's answer."""

    async def ask(
        self, providers: Sequence[PluginSpec], request: Request, community: str = ""
    ) -> Judgement:
        """Judge a text. Copies of it within `community` share an answer."""
        if not providers:
            answer = await self._call(self._local, request)
            return Judgement.of(self._local.name, answer) if answer else _UNJUDGED
        first = [spec for spec in providers if spec.options.ask == "always"]
        judgement = await self._first_answer([*first, self._local], request, community)
        judgement = judgement or _UNJUDGED
        was_local = judgement is _UNJUDGED or judgement.verdicts[0].source == self._local.name
        judgement = await self._second_opinion(providers, judgement, request, community)
        if was_local:
            return judgement
        local = next((spec for spec in providers if spec.name == self._local.name), self._local)
        return await self._with_self_harm(local, judgement, request)

    async def ask_about_image(
        self, providers: Sequence[PluginSpec], request: ImageRequest, community: str
    ) -> Judgement | None:
        """Judge an image; None where no provider takes images, or none answered."""
        able = [spec for spec in providers if spec.takes_images]
        first = [spec for spec in able if spec.options.ask == "always"]
        judgement = await self._first_answer(first, request, community)
        return judgement and await self._second_opinion(able, judgement, request, community)

    def keep_only(self, specs: Sequence[PluginSpec]) -> None:
        self._providers.keep_only([*specs, self._local])

    async def aclose(self) -> None:
        await self._answers.aclose()
        await self._providers.aclose()

    async def _with_self_harm(
        self, local: PluginSpec, judgement: Judgement, request: Request
    ) -> Judgement:
        """Add what `local` finds of self-harm, for which most services have no category."""
        if any(map(_needs_help, judgement.verdicts)):
            return judgement
        try:  # Not by `_call`: the report would count it as a text that fell to `local`.
            own = Judgement.of(local.name, await self._moderate(local, request))
        except Exception as error:
            self._alert(f"The provider local failed to look for self-harm: {describe(error)}")
            return judgement
        found = tuple(filter(_needs_help, own.verdicts))
        return replace(judgement, verdicts=judgement.verdicts + found) if found else judgement

    async def _second_opinion(
        self,
        providers: Sequence[PluginSpec],
        first: Judgement,
        request: Request | ImageRequest,
        community: str,
    ) -> Judgement:
        """Let an `on_review` provider replace the Review verdicts of `first`.

        A verdict stays if that provider has no category for it, and so does `local`'s `SelfHarm`.
        """
        consulted = [spec for spec in providers if spec.options.ask == "on_review"]
        if not consulted or any(verdict.suggestion == "Block" for verdict in first.verdicts):
            return first
        doubts = [verdict for verdict in first.verdicts if verdict.objects]
        for spec in consulted:
            unsettled = [verdict for verdict in doubts if not _can_settle(spec, verdict)]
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
            if self.raises_when_busy:
                raise ProviderBusy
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
            if spec.options.pseudonymise:
                request = pseudonymised(request, self._key)
            return await self._moderate(spec, request)
        except Exception as error:
            if budget is not None and isinstance(error, NotSent):
                self.usage.count(spec.name, spec.account, -1)
            self.usage.count(spec.name, "failures")
            if self.raises_when_busy and isinstance(error, RateLimitFull):
                raise ProviderBusy from None
            show_traceback(error)
            instead = "Moderators" if spec is self._local else "The next provider"
            cause = describe(error).removesuffix(".")
            self._alert(f"The provider {spec.name} failed: {cause}. {instead} will judge.")
            return None

    async def _moderate(self, spec: PluginSpec, request: Request | ImageRequest) -> Answer:
        provider = self._providers.acquire(spec)
        try:
            if isinstance(request, ImageRequest):
                ask = partial(provider.moderate_image, request)
            else:
                ask = partial(provider.moderate, request)
            answer = await self._timeout.call(spec, ask)
        finally:
            self._providers.release(spec)
        return answer if spec.is_built_in else checked_answer(answer)


def _needs_help(verdict: Verdict) -> bool:
    return verdict.label == SELF_HARM and verdict.source == "local"


def _can_settle(spec: PluginSpec, doubt: Verdict) -> bool:
    if doubt in _UNJUDGED.verdicts:
        return True
    return not _needs_help(doubt) and spec.plugin.has_category_for(doubt, spec.settings)
