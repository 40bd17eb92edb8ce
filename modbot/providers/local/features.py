"""Reads a message once, for the rules and for the model."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from modbot.providers.local.lexicon import Lexicon
from modbot.providers.local.rule_table import OF_A_THING, RULES, SELF_OR_DENIED
from modbot.providers.local.word_positions import WordPositions
from modbot.providers.local.word_rule import NEAR
from modbot.text.invites import invite_in
from modbot.text.links import FoundLink, find_links
from modbot.text.mapped_text import Span
from modbot.text.normalise import Normalised, plain_text
from modbot.text.spans import Spans
from modbot.values.verdicts import Verdict

_MENTION = re.compile(r"<[@#][!&]?\d+>|<a?:\w+:\d+>|(?<![A-Za-z0-9])@[A-Za-z]\w{3,31}", re.ASCII)
_ADDRESSEES = re.compile(r"(?:\s*@\w+[,:]?)*")
# Swearing, naming a group of people, and a retort's words inside a sentence show nothing more.
_LISTS = sorted({rule.words for rule in RULES} - {"profanity", "group", "retort"})
_ABUSIVE = sorted({r.words for r in RULES if r.kind.startswith("Abuse/")} & {*_LISTS})


class Features(NamedTuple):
    """All that is known of a text before the model weighs it."""

    verdicts: Sequence[Verdict]
    """Those of the rules."""
    links: Sequence[FoundLink]
    signals: Sequence[str]
    """Terms for the model that are not words: `§link`, `§word list: insult`."""
    said: str
    """The normalised text, without addresses, handles and known harmless phrases."""
    meant: str
    """The same without swearing, grumbling and self-mockery, so that none passes for an insult."""


def gather(source: str, lexicon: Lexicon) -> Features:
    """Normalise a text, find its links and listed words, and apply the rules."""
    text = Normalised(source)
    links = find_links(source)
    findings = lexicon.read(text, links)
    said = text.plain.text
    if not (findings or links or "@" in source or "<" in source):
        return Features((), (), (), said, said)
    addresses = [link for link in links if not link.doubtful]
    mentions = list(_MENTION.finditer(source))
    unsaid = [(link.start, link.end) for link in addresses] + [m.span() for m in mentions]
    signals = ["§invite" if invite_in(link.host, link.path) else "§link" for link in addresses]
    addressed = opening.end() if (opening := _ADDRESSEES.match(source)) else 0
    signals += ["§handle" for m in mentions if m[0][0] == "@" and m.start() >= addressed]
    verdicts: list[Verdict] = []
    excused: list[Span] = []
    if findings:
        verdicts = [v for rule in RULES if findings.of(rule.words) and (v := rule.judge(findings))]
        unsaid += _innocent(findings)
        excused = list(_excused(findings, verdicts))
        aside = Spans([*excused, *_innocent(findings)])
        signals += [
            f"§word list: {name}"
            for name in _LISTS
            if any(not aside.cover(hit.start, hit.end) for hit in findings.of(name))
        ]
    said = _without(source, unsaid) if unsaid else said
    meant = _without(source, unsaid + excused) if excused else said
    return Features(verdicts, links, [*dict.fromkeys(signals)], said, meant)


def _innocent(findings: WordPositions) -> Iterator[Span]:
    yield from ((hit.start, hit.end) for hit in findings.of("harmless"))
    for hit in (*findings.of("sexual"), *findings.of("suggestive")):
        if findings.near(hit, ("clinical",), NEAR):
            yield hit.start, hit.end


def _excused(findings: WordPositions, verdicts: Sequence[Verdict]) -> Iterator[Span]:
    if any(v.label == "Abuse" and v.sub_label != "Profanity" for v in verdicts):
        return
    for name in ("profanity", "figurative"):
        yield from ((hit.start, hit.end) for hit in findings.of(name))
    yield from ((h.start, h.end) for h in findings.of("rude") if OF_A_THING.find(h, findings))
    yield from ((h.start, h.end) for h in findings.of("group") if findings.stands_alone(h))
    for name in _ABUSIVE:
        for hit in findings.of(name):
            if any(lead.find(hit, findings) for lead in SELF_OR_DENIED):
                yield hit.start, hit.end


def _without(source: str, spans: Sequence[Span]) -> str:
    return plain_text(Spans(spans).blank(source))
