"""Asks providers in turn until one answers."""

import asyncio
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from modbot.clock import Clock
from modbot.config.plugins import Use, with_defaults
from modbot.errors import describe
from modbot.plugins.provider import Provider
from modbot.values.moderation import Answer, Request
from modbot.values.verdicts import Verdict

_LONGEST_WAIT = 60  # Seconds. Providers keep their own, shorter limits; this is for one that hangs.
_UNJUDGED = Answer(verdict=Verdict.review("Unjudged", reason="no provider answered"))


class Chain:
    """Builds each provider on first use. `local` is always the last resort."""

    def __init__(self, clock: Clock, alert: Callable[[str], None]) -> None:
        self._clock = clock
        self._alert = alert
        self._built: dict[Use, Provider[Any]] = {}
        self._local = with_defaults("provider", "local")

    async def ask(self, providers: Sequence[Use], request: Request) -> tuple[str, Answer]:
        """Return the name of the provider that answered, and its answer."""
        for use in (*providers, self._local):
            try:
                async with asyncio.timeout(_LONGEST_WAIT):
                    return use.name, await self.provider(use).moderate(request)
            except Exception as error:
                instead = "Moderators" if use is self._local else "The next provider"
                cause = describe(error).removesuffix(".")
                self._alert(f"The provider {use.name} failed: {cause}. {instead} will judge.")
        return "none", _UNJUDGED

    def provider(self, use: Use) -> Provider[Any]:
        if use not in self._built:
            self._built[use] = use.build(self._clock)
        return self._built[use]

    async def close(self) -> None:
        for provider in self._built.values():
            await provider.close()


def verdicts_in(provider: str, answer: Answer) -> list[Verdict]:
    """The overall verdict, then each detail that does not repeat it."""
    top = answer.verdict
    others = [
        detail
        for detail in answer.details
        if (detail.label, detail.sub_label, detail.suggestion)
        != (top.label, top.sub_label, top.suggestion)
    ]
    return [
        verdict if verdict.source == provider else replace(verdict, source=provider)
        for verdict in (top, *others)
    ]
