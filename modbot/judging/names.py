"""The judging of names and bios, by `local` and the libraries alone."""

from collections.abc import Iterable
from dataclasses import replace

from cachebox import LRUCache

from modbot.config.scope import Scope
from modbot.judging.provider_chain import ProviderChain
from modbot.values.provider_api import Request
from modbot.values.standing import NameGrade
from modbot.values.verdicts import SELF_HARM, Verdict

# Slurs on the built-in lists that people are really called: Kike is short for Enrique.
_ALSO_NAMES = frozenset({"kike", "fagot"})
# A bio is the place for one's own channel, and a curse there is aimed at nobody in the group.
_USUAL_IN_A_BIO = ("Ad/Promotion", "Abuse/Insult")
_DOUBTFUL_SCORE = 65


class NameJudge:
    """The source of verdicts that are `about` a name. No outside provider is asked."""

    def __init__(self, chain: ProviderChain) -> None:
        self._chain = chain
        self._lately: LRUCache[str, tuple[Scope, tuple[Verdict, ...]]] = LRUCache(500)

    async def on_name(self, scope: Scope, name: str) -> tuple[Verdict, ...]:
        """Those that object. A member's risk, case and notices all ask, and share one answer."""
        known = self._lately.get(name)
        if known is None or known[0] is not scope:
            known = self._lately[name] = scope, await self._verdicts(scope, name)
        return known[1]

    async def on_bio(self, scope: Scope, bio: str) -> tuple[Verdict, ...]:
        return tuple(
            _doubted(v) if v.source_kind == "provider" and v.full_label in _USUAL_IN_A_BIO else v
            for v in await self._verdicts(scope, bio)
        )

    async def grade(self, scope: Scope, name: str) -> NameGrade:
        verdicts = await self.on_name(scope, name)
        return max(map(_grade_of, verdicts)) if verdicts else NameGrade.FINE

    async def _verdicts(self, scope: Scope, text: str) -> tuple[Verdict, ...]:
        if not text.strip():
            return ()
        local = [spec for spec in scope.providers if spec.name == "local"]
        judgement = await self._chain.ask(local, Request(content=text))
        listed = scope.matcher.check(text)
        if not (listed or judgement.objects):
            return ()
        if judgement.objects and (rest := scope.matcher.without_allowed(text)):
            judgement = await self._chain.ask(local, Request(content=rest))
        objecting = (verdict for verdict in judgement.verdicts if verdict.objects)
        found = [_doubted(v) if _is_also_a_name(v.keywords) else v for v in objecting]
        return tuple(
            replace(verdict, about="name")
            for verdict in (*found, *listed)
            # A gloomy name is no offence, and no call for help either.
            if verdict.objects and verdict.label != SELF_HARM
        )


def _is_also_a_name(keywords: Iterable[str]) -> bool:
    words = {word.casefold() for word in keywords}
    return bool(words) and words <= _ALSO_NAMES


def _doubted(verdict: Verdict) -> Verdict:
    score = min(verdict.score, _DOUBTFUL_SCORE)
    return replace(verdict, suggestion="Review", score=score, review_only=True)


def _grade_of(verdict: Verdict) -> NameGrade:
    if verdict.suggestion != "Block":
        return NameGrade.DOUBTFUL
    return NameGrade.LISTED if verdict.source_kind == "library" else NameGrade.BAD
