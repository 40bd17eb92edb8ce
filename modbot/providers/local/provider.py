"""Answers a TextModeration request from the built-in word lists."""

from modbot.clock import Clock
from modbot.plugins.provider import Provider
from modbot.plugins.settings import Settings
from modbot.providers.local.lexicon import built_in_lexicon
from modbot.providers.local.rules import RULES
from modbot.values.moderation import Answer, Request
from modbot.values.verdicts import Verdict

_PASSES = tuple(Verdict(label=label) for label in ("Abuse", "Porn", "Ad"))
_CLEAN = Answer(verdict=Verdict(), details=_PASSES)


class LocalProvider(Provider[Settings]):
    """Judges Abuse, Porn and Ad in English, Chinese and Russian."""

    sends_text_out = False

    def __init__(self, settings: Settings, clock: Clock) -> None:
        super().__init__(settings, clock)
        self._lexicon = built_in_lexicon()

    async def moderate(self, request: Request) -> Answer:
        findings = self._lexicon.read(request.content)
        if findings is None:
            return _CLEAN
        verdicts = filter(None, (rule.judge(findings) for rule in RULES))
        # One verdict for each sub-label: a policy that lets swearing through still sees an insult.
        gravest: dict[tuple[str, str], Verdict] = {}
        for verdict in sorted(verdicts, key=lambda verdict: verdict.gravity, reverse=True):
            gravest.setdefault((verdict.label, verdict.sub_label), verdict)
        flagged = list(gravest.values())
        if not flagged:
            return _CLEAN
        leading = [next((v for v in flagged if v.label == p.label), p) for p in _PASSES]
        further = [verdict for verdict in flagged if verdict not in leading]
        return Answer(verdict=flagged[0], details=(*leading, *further))
