"""A verdict in plain words."""

import re

from modbot.config.locales.catalogue import Catalogue, joined
from modbot.judging.message_rules import grounds_in_words
from modbot.values.cards import Line, Span, Verbatim
from modbot.values.cases import MEMBER_NAME, Case, Evidence
from modbot.values.verdicts import Verdict

_MOST_QUOTED = 4
_LONGEST_QUOTE = 60
_LONGEST_REASON = 200
_RISK_SOURCES = ("gate", "tianyu")
_RISK_REASON = re.compile(r"risk (\d): (.+)")  # As the gate stores it, in English.


def verdict_of(case: Case) -> Verdict:
    """The one that decided the case, or what is left of it once the evidence is erased."""
    kept = Verdict(label=case.label, sub_label=case.sub_label, score=case.score, source=case.source)
    found = (finding.verdict for finding in case.findings)
    return next(
        (x for x in found if (x.full_label, x.source) == (kept.full_label, kept.source)), kept
    )


def what_is_wrong(verdict: Verdict, words: Catalogue) -> str:
    """A clause such as "it looks like an advert". It holds nothing that a member wrote."""
    if verdict.is_of_rule:
        return grounds_in_words(verdict.tags, words)
    if verdict.source_kind == "library" and verdict.full_label == "Custom":
        return words.text("why.listed")
    key = f"why.{verdict.label.lower()}"
    general = words.text_or(key, words.text("why.other"))
    return words.text_or(f"{key}_{verdict.sub_label.lower()}", general)


def grounds_for_member(case: Case, verdict: Verdict, words: Catalogue) -> str:
    return words.text("why.name") if case.subject == MEMBER_NAME else what_is_wrong(verdict, words)


def grounds_for_moderators(case: Case, words: Catalogue) -> str:
    """What a case is about, in place of its rule's name."""
    if case.subject == MEMBER_NAME:
        return words.text("why.their_name")
    return what_is_wrong(verdict_of(case), words)


def risk_in_words(verdict: Verdict, words: Catalogue) -> str:
    """The gate's reasons in the catalogue's language. Empty for any other verdict."""
    if not (verdict.source in _RISK_SOURCES and (found := _RISK_REASON.fullmatch(verdict.reason))):
        return ""
    reasons = words.text("found.comma").join(
        words.text_or(f"risk.{each.replace(' ', '_')}", each) for each in found[2].split(", ")
    )
    return words.text("risk.why", level=found[1], reasons=reasons) if int(found[1]) else reasons


def how_likely(verdict: Verdict, words: Catalogue) -> str:
    """The clause, with a percentage where the score is an estimate."""
    grounds = what_is_wrong(verdict, words)
    if verdict.source_kind != "provider" or verdict.label in ("Reported", "Unjudged", "Risk"):
        return grounds
    return words.text("card.percent", grounds=grounds, score=verdict.score)


def reason_line(verdict: Verdict, evidence: Evidence, words: Catalogue) -> Line:
    """What a moderator is told of one verdict."""
    line = words.line("found.why", grounds=how_likely(verdict, words))
    noticed: list[Span] = []
    if risk := risk_in_words(verdict, words):
        noticed = [risk]
    elif verdict.reason and not _has_technical_reason(verdict):
        noticed = [Verbatim(verdict.reason[:_LONGEST_REASON])]
    else:
        for quote in _quotes(verdict, evidence):
            noticed += (
                [words.text("found.comma"), Verbatim(quote)] if noticed else [Verbatim(quote)]
            )
    return joined(line, words.text("card.noticed"), tuple(noticed)) if noticed else line


def _has_technical_reason(verdict: Verdict) -> bool:
    """The bot's own reasons are in English, and name model terms and normalised spellings."""
    is_pattern = verdict.source_kind == "detector" and verdict.label in ("Spam", "Raid")
    is_built_in = verdict.source == "local" or verdict.label == "Unjudged"
    return is_built_in or verdict.source_kind == "library" or is_pattern


def _quotes(verdict: Verdict, evidence: Evidence) -> list[str]:
    """The keywords that the evidence really holds, spelt as they are there."""
    read = (image.text for image in evidence.images)
    text = "\n".join([evidence.text, *evidence.earlier, evidence.preview, *read])
    patterns = (
        rf"(?<![a-z0-9]){re.escape(word)}(?![a-z0-9])" if word.isascii() else re.escape(word)
        for word in verdict.keywords
        if word.strip() and len(word) <= _LONGEST_QUOTE
    )
    found = (re.search(pattern, text, re.IGNORECASE) for pattern in patterns)
    return list(dict.fromkeys(match[0] for match in found if match))[:_MOST_QUOTED]
