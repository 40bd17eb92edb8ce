"""Feature extraction: one pass over a message, for the word rules and for the model."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from modbot.providers.local.contact_ids import contact_id_in
from modbot.providers.local.disguised_text import disguise_in
from modbot.providers.local.lexicon import Lexicon
from modbot.providers.local.pattern_lists import link_signals
from modbot.providers.local.rule_table import OF_A_THING, RULES, SELF_OR_DENIED
from modbot.providers.local.word_positions import WordPositions
from modbot.providers.local.word_rule import NEAR
from modbot.text.links import FoundLink, find_links
from modbot.text.mapped_text import TextSpan
from modbot.text.normalise import Normalised, plain_text
from modbot.text.spans import SpanSet
from modbot.values.verdicts import Verdict

_MENTION = re.compile(r"<[@#][!&]?\d+>|<a?:\w+:\d+>|(?<![A-Za-z0-9])@[A-Za-z]\w{3,31}", re.ASCII)
_ADDRESSEES = re.compile(r"(?:\s*@\w+[,:]?)*")
# The lists whose matches are passed to the model. Swearing, the name of a group of people, a
# retort inside a longer sentence, or a handout of no coins says nothing by itself.
_LISTS = sorted({rule.words for rule in RULES} - {"profanity", "group", "retort", "handout"})
_ABUSIVE = sorted({r.words for r in RULES if r.kind.startswith("Abuse/")} & {*_LISTS})
_COINS_HANDED_OUT = "§coins handed out"
_SCAMS = {_COINS_HANDED_OUT, *(f"§word list: {r.words}" for r in RULES if r.kind == "Ad/Scam")}
_CIRCUMSTANCES = ("pastime", "raffle", "caution")
_PLAINLY_AIMED = 85
_SHORTEST_SCAM = 30


class Features(NamedTuple):
    """All that is known of a text before the model weighs it."""

    verdicts: Sequence[Verdict]
    """Those of the rules."""
    links: Sequence[FoundLink]
    signals: Sequence[str]
    """Terms for the model that are not words: `§link`, `§word list: insult`."""
    model_text: str
    """The normalised text, without addresses, handles and known harmless phrases."""
    abuse_text: str
    """The same without swearing, grumbling and self-mockery, so that none passes for an insult."""

    @property
    def may_be_about_a_scam(self) -> bool:
        """Whether the text warns of something, or is too bare to be a scam itself."""
        bare = len(self.model_text) < _SHORTEST_SCAM and not self.links
        return bare or "§caution" in self.signals


def extract_features(source: str, lexicon: Lexicon) -> Features:
    """Normalise a text, find its links and listed words, and apply the rules."""
    text = Normalised(source)
    links = find_links(source)
    positions = lexicon.read(text, links)
    model_text = text.plain.text
    addresses = [link for link in links if not link.doubtful] if links else []
    verdicts, signs = _signs(source, addresses)
    if not (positions or links or "@" in source or "<" in source):
        return Features(verdicts, (), signs, model_text, model_text)
    mentions = list(_MENTION.finditer(source))
    removed = [(link.start, link.end) for link in addresses] + [m.span() for m in mentions]
    signals = [signal for link in addresses for signal in link_signals(link)]
    addressed = opening.end() if (opening := _ADDRESSEES.match(source)) else 0
    signals += ["§handle" for m in mentions if m[0][0] == "@" and m.start() >= addressed]
    signals += signs
    excused: list[TextSpan] = []
    if positions:
        verdicts += [
            v for rule in RULES if positions.of(rule.words) and (v := rule.judge(positions))
        ]
        removed += _harmless_spans(positions)
        excused = list(_non_abusive_spans(positions, verdicts))
        aside = SpanSet([*excused, *_harmless_spans(positions)])
        signals += [
            f"§word list: {name}"
            for name in _LISTS
            if any(not aside.cover(match.start, match.end) for match in positions.of(name))
        ]
        signals += [f"§{name}" for name in _CIRCUMSTANCES if positions.of(name)]
        if positions.of("handout") and positions.of("coin"):
            signals.append(_COINS_HANDED_OUT)
        if positions.of("caution"):  # A warning about a scam repeats the scam's words.
            signals = [signal for signal in signals if signal not in _SCAMS]
        if any(verdict.label == "SelfHarm" for verdict in verdicts):
            # Harsh words in a cry for help are about the writer, unless plainly aimed at another.
            verdicts = [v for v in verdicts if v.label != "Abuse" or v.score >= _PLAINLY_AIMED]
            signals = [s for s in signals if s.removeprefix("§word list: ") not in _ABUSIVE]
            excused = [(0, len(source))]
    model_text = _without(source, removed) if removed else model_text
    abuse_text = _without(source, removed + excused) if excused else model_text
    return Features(verdicts, links, [*dict.fromkeys(signals)], model_text, abuse_text)


def _signs(source: str, addresses: Sequence[FoundLink]) -> tuple[list[Verdict], list[str]]:
    """Return the verdicts and the signals of the signs that need no word list."""
    prose = SpanSet((k.start, k.end) for k in addresses).blank(source) if addresses else source
    disguise = disguise_in(prose, has_route=bool(addresses) or "@" in prose)
    contact = contact_id_in(prose)
    if not (contact or disguise):
        return [], []
    signs = [sign for sign in (contact, disguise) if sign]
    return [v for sign in signs if (v := sign.verdict())], [sign.signal for sign in signs]


def _harmless_spans(positions: WordPositions) -> Iterator[TextSpan]:
    # Players, traders and a raffle's host ask for a private message in the words of a spammer.
    if not any(map(positions.of, ("unknown-link", "swindle", "pitch", "adult", "solicitation"))):
        if positions.of("raffle"):
            for name in ("raffle", "bait", "claim", "gift", "contact"):
                yield from ((match.start, match.end) for match in positions.of(name))
        elif positions.of("pastime") and not positions.of("bait"):
            for name in ("recruiting", "contact", "sale"):
                yield from ((match.start, match.end) for match in positions.of(name))
    yield from ((match.start, match.end) for match in positions.of("harmless"))
    for match in (*positions.of("sexual"), *positions.of("suggestive")):
        if positions.near(match, ("clinical",), NEAR):
            yield match.start, match.end


def _non_abusive_spans(positions: WordPositions, verdicts: Sequence[Verdict]) -> Iterator[TextSpan]:
    if any(v.label == "Abuse" and v.sub_label != "Profanity" for v in verdicts):
        return
    for name in ("profanity", "figurative"):
        yield from ((match.start, match.end) for match in positions.of(name))
    yield from ((m.start, m.end) for m in positions.of("rude") if OF_A_THING.find(m, positions))
    yield from ((m.start, m.end) for m in positions.of("group") if positions.stands_alone(m))
    for name in _ABUSIVE:
        for match in positions.of(name):
            if any(lead.find(match, positions) for lead in SELF_OR_DENIED):
                yield match.start, match.end


def _without(source: str, spans: Sequence[TextSpan]) -> str:
    return plain_text(SpanSet(spans).blank(source))
