"""Answers a TextModeration request from the word lists, the link checks and the model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from modbot.clock import Clock
from modbot.plugins.provider import Provider
from modbot.providers.local.deceptive_links import deceptive_links
from modbot.providers.local.features import gather
from modbot.providers.local.lexicon import built_in_lexicon
from modbot.providers.local.model import LABELS, built_in_model
from modbot.providers.local.settings import LocalSettings, Threshold
from modbot.providers.local.terms import Terms, passages_of, script_of
from modbot.values.provider_api import Answer, Request
from modbot.values.verdicts import Verdict

_NORMAL = Verdict(source="local")  # Signed already, which spares a copy for each message.
# Under the default Block: the model reads no context, and so deletes nothing by itself.
_MODEL_ALONE = 84
_MODEL_DOUBTS = 5
_DOUBTED = 75


class LocalProvider(Provider[LocalSettings]):
    """Judges Abuse, Porn and Ad in English, Chinese and Russian."""

    settings_model = LocalSettings
    sends_text_out = False

    def __init__(self, settings: LocalSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._lexicon = built_in_lexicon()
        self._model = built_in_model()
        self._thresholds: dict[str, Threshold] = dict(settings.thresholds)
        self._lowest = min(threshold.review for threshold in self._thresholds.values())

    async def moderate(self, request: Request) -> Answer:
        evidence = gather(request.content, self._lexicon)
        script = script_of(evidence.said)
        said = meant = passages_of(evidence.said, evidence.signals)
        scores = self._model.scores(said, script)
        if evidence.meant != evidence.said:
            meant = passages_of(evidence.meant, evidence.signals)
            scores[0] = self._model.scores(meant, script)[0]
        found = [_second_opinion(v, scores[LABELS.index(v.label)]) for v in evidence.verdicts]
        if evidence.links:
            found += deceptive_links(request, evidence.links)
        if not found and max(scores) < self._lowest:
            return _clean(*scores)
        leading, further = [], []
        for label, score, passages in zip(LABELS, scores, (meant, said, said), strict=True):
            own = [verdict for verdict in found if verdict.label == label]
            first, *rest = self._grade(label, own, min(score, _MODEL_ALONE), passages)
            leading.append(first)
            further += rest
        gravest = max(leading, key=_rank)
        return Answer(verdict=gravest if gravest.objects else _NORMAL, details=(*leading, *further))

    def _grade(
        self, label: str, found: list[Verdict], score: int, passages: Sequence[Terms]
    ) -> list[Verdict]:
        """Return a label's verdicts, gravest first, or else its Pass."""
        threshold = self._thresholds[label]
        if score >= threshold.review:
            found = list(self._with_model(label, found, score, passages))
        graded = (replace(v, suggestion=threshold.suggestion(v.score)) for v in found)
        # One verdict for each sub-label: a policy that lets swearing through still sees an insult.
        gravest: dict[str, Verdict] = {}
        for verdict in sorted(graded, key=_rank, reverse=True):
            if verdict.objects:
                gravest.setdefault(verdict.sub_label, verdict)
        return [*gravest.values()] or [_passing(label, max([score, *(v.score for v in found)]))]

    def _with_model(
        self, label: str, found: list[Verdict], score: int, passages: Sequence[Terms]
    ) -> Iterator[Verdict]:
        """Raise the gravest finding to the model's score, or add the model's own finding."""
        gravest = max(found, key=_rank, default=None)
        yield from found
        if gravest and gravest.sub_label != "Profanity" and gravest.score >= score:
            return
        kind, terms = self._model.explain(passages, label)
        words = [
            t if t.isascii() or len(t) > 2 * t.count(" ") + 1 else t.replace(" ", "") for t in terms
        ]
        shown = ", ".join(w[1:] if w.startswith("§") else f'"{w}"' for w in words)
        reason = f"model: strongest terms {shown}" if shown else "model: no one term stands out"
        if gravest and gravest.sub_label != "Profanity":
            yield replace(gravest, score=score, reason=f"{gravest.reason}; {reason}")
        else:
            keywords = tuple(word for word in words if not word.startswith("§"))
            yield Verdict(
                label=label, sub_label=kind, score=score, keywords=keywords, reason=reason
            )


def _second_opinion(verdict: Verdict, score: int) -> Verdict:
    """Listed words in a text that otherwise reads as harmless are for a person to judge."""
    if score >= _MODEL_DOUBTS or verdict.score <= _MODEL_ALONE:
        return verdict
    return replace(verdict, score=_DOUBTED, reason=f"{verdict.reason}; the model disagrees")


def _rank(verdict: Verdict) -> tuple[int, bool, int]:
    suggestion, score = verdict.gravity
    return suggestion, verdict.sub_label != "Profanity", score


def _passing(label: str, score: int) -> Verdict:
    return Verdict(label=label, score=score, source=_NORMAL.source)


@lru_cache(maxsize=4096)
def _clean(*scores: int) -> Answer:
    """Most chat gets one of a few answers, which are slow to build."""
    return Answer(verdict=_NORMAL, details=tuple(map(_passing, LABELS, scores)))
