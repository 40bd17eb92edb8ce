"""The `local` provider, which answers from the word lists, the link checks and the model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache

from modbot.clock import Clock
from modbot.plugins.provider import Provider
from modbot.providers.local.deceptive_links import deceptive_links
from modbot.providers.local.features import extract_features
from modbot.providers.local.lexicon import built_in_lexicon
from modbot.providers.local.model import LABELS, built_in_model
from modbot.providers.local.rule_table import BEYOND_DISPUTE
from modbot.providers.local.score_curve import CERTAIN, LIKELY
from modbot.providers.local.settings import LocalSettings, Threshold
from modbot.providers.local.terms import Terms, passages_of, script_of
from modbot.values.provider_api import Answer, Request
from modbot.values.verdicts import SELF_HARM, Verdict

_NORMAL = Verdict(source="local")  # With `source` set, `Judgement.of` need not copy it.
_MODEL_DISAGREES_BELOW = 5
_DISPUTED_SCORE = 65


class LocalProvider(Provider[LocalSettings]):
    """Judges Abuse, Porn, Ad and SelfHarm in English, Chinese and Russian."""

    settings_model = LocalSettings
    sends_text_out = False

    def __init__(self, settings: LocalSettings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._lexicon = built_in_lexicon()
        self._model = built_in_model()
        self._thresholds: dict[str, Threshold] = dict(settings.thresholds)
        self._lowest = min(self._thresholds[label].review for label in LABELS)

    @classmethod
    def has_category_for(cls, doubt: Verdict, settings: LocalSettings) -> bool:
        return doubt.label in LABELS

    async def moderate(self, request: Request) -> Answer:
        features = extract_features(request.content, self._lexicon)
        script = script_of(features.model_text)
        all_passages = abuse_passages = passages_of(features.model_text, features.signals)
        scores = self._model.scores(all_passages, script, doubt=features.may_be_about_a_scam)
        if features.abuse_text != features.model_text:
            abuse_passages = passages_of(features.abuse_text, features.signals)
            scores[0] = self._model.scores(abuse_passages, script)[0]
        is_calm = max(scores) < self._lowest
        if is_calm and not (features.verdicts or features.links):
            return _clean(*scores)
        by_model = dict(zip(LABELS, scores, strict=True))
        found = [_lower_if_model_disagrees(v, by_model.get(v.label)) for v in features.verdicts]
        if features.links:
            found += deceptive_links(request, features.links)
        if is_calm and not found:
            return _clean(*scores)
        leading, further = [], []
        by_label = abuse_passages, all_passages, all_passages
        for label, score, passages in zip(LABELS, scores, by_label, strict=True):
            own = [verdict for verdict in found if verdict.label == label]
            first, *rest = self._grade(label, own, score, passages)
            leading.append(first)
            further += rest
        further += self._gravest_of_each_kind([v for v in found if v.label not in LABELS])
        gravest = max(*leading, *further, key=_rank)
        return Answer(verdict=gravest if gravest.objects else _NORMAL, details=(*leading, *further))

    def _grade(
        self, label: str, found: list[Verdict], score: int, passages: Sequence[Terms]
    ) -> list[Verdict]:
        """Return a label's verdicts, gravest first, or else its Pass."""
        if score >= self._thresholds[label].review:
            found = list(self._with_model(label, found, score, passages))
        highest = max([score, *(verdict.score for verdict in found)])
        verdicts = self._gravest_of_each_kind(found)
        if label == "Ad" and verdicts and verdicts[0].suggestion == "Block":
            # Its kinds are readings of one advert, so a doubt about another would be a wasted card.
            return [verdict for verdict in verdicts if verdict.suggestion == "Block"]
        return verdicts or [_passing(label, highest)]

    def _gravest_of_each_kind(self, found: list[Verdict]) -> list[Verdict]:
        """Keep one for each sub-label: a policy that lets swearing through still sees an insult."""
        graded = (self._thresholds[verdict.label].grade(verdict) for verdict in found)
        gravest: dict[str, Verdict] = {}
        for verdict in sorted(graded, key=_rank, reverse=True):
            if verdict.objects:
                gravest.setdefault(verdict.full_label, verdict)
        return [*gravest.values()]

    def _with_model(
        self, label: str, found: list[Verdict], score: int, passages: Sequence[Terms]
    ) -> Iterator[Verdict]:
        """Raise the gravest verdict to the model's score, or add the model's own verdict."""
        gravest = max(found, key=_rank, default=None)
        yield from found
        if gravest and gravest.sub_label != "Profanity" and gravest.score >= score:
            return
        kind, terms = (
            self._model.kind(passages, label),
            self._model.strongest_terms(passages, label),
        )
        words = [
            t if t.isascii() or len(t) > 2 * t.count(" ") + 1 else t.replace(" ", "") for t in terms
        ]
        shown = ", ".join(w[1:] if w.startswith("§") else f'"{w}"' for w in words)
        reason = f"model: strongest terms {shown}" if shown else "model: no one term stands out"
        # From 85, the score is the model's only as a scam, whatever a rule calls the text.
        if (
            gravest
            and gravest.sub_label != "Profanity"
            and (score < CERTAIN or gravest.sub_label == kind)
        ):
            yield replace(gravest, score=score, reason=f"{gravest.reason}; {reason}")
        else:
            keywords = tuple(word for word in words if not word.startswith("§"))
            yield Verdict(
                label=label, sub_label=kind, score=score, keywords=keywords, reason=reason
            )


def _lower_if_model_disagrees(verdict: Verdict, score: int | None) -> Verdict:
    """Listed words in a text that otherwise reads as harmless are for a person to judge."""
    removes_from = LIKELY if verdict.label == "Ad" else CERTAIN
    if score is None or score >= _MODEL_DISAGREES_BELOW:
        return verdict
    if not removes_from <= verdict.score < BEYOND_DISPUTE:
        return verdict
    return replace(verdict, score=_DISPUTED_SCORE, reason=f"{verdict.reason}; the model disagrees")


def _rank(verdict: Verdict) -> tuple[int, bool, bool, int]:
    suggestion, score = verdict.gravity
    return suggestion, verdict.label == SELF_HARM, verdict.sub_label != "Profanity", score


@cache  # Three labels by a hundred scores.
def _passing(label: str, score: int) -> Verdict:
    return Verdict(label=label, score=score, source=_NORMAL.source)


@lru_cache(maxsize=4096)
def _clean(*scores: int) -> Answer:
    """Most chat gets one of a few answers, which are slow to build."""
    return Answer(verdict=_NORMAL, details=tuple(map(_passing, LABELS, scores)))
