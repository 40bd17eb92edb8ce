"""What moderators are shown about a case."""

from modbot.values.cards import Anchor, Card, Line, Verbatim
from modbot.values.cases import Case
from modbot.values.verdicts import Verdict
from modbot.wording.catalogue import Catalogue

_MOST_FINDINGS = 5


def case_card(case: Case, words: Catalogue, key: str = "") -> Card:
    """Who, where and why, the evidence, and what really happened."""
    lines = [*_who_and_where(case, words), *_why(case, words), *_outcomes(case, words)]
    if case.evidence and case.evidence.url and not case.did("delete"):
        lines.append((Anchor(words.text("card.open_message"), case.evidence.url),))
    return Card(title=words.text(f"card.{case.status}", case=case.id), lines=tuple(lines), key=key)


def _who_and_where(case: Case, words: Catalogue) -> list[Line]:
    evidence = case.evidence
    name = evidence and evidence.member_name
    community = evidence and evidence.community_name
    room = evidence and evidence.room_name
    return [
        words.line("card.member", name=Verbatim(name or case.member), id=case.member),
        words.line(
            "card.where",
            community=Verbatim(community or case.community),
            room=Verbatim(room) if room else "",
        ),
    ]


def _why(case: Case, words: Catalogue) -> list[Line]:
    rule = words.line("card.rule", rule=case.rule, strikes=case.strikes, total=case.total_strikes)
    if case.evidence is None:
        return [rule, words.line("card.no_evidence")]
    findings = [_finding(each.verdict, words) for each in case.evidence.findings[:_MOST_FINDINGS]]
    text = [(Verbatim(case.evidence.text, block=True),)] if case.evidence.text else []
    return [rule, *findings, *text]


def _finding(verdict: Verdict, words: Catalogue) -> Line:
    line = words.line(
        "card.finding",
        label=verdict.full_label,
        suggestion=verdict.suggestion,
        score=verdict.score,
        source=verdict.source,
    )
    return (*line, ": ", Verbatim(verdict.grounds[:200])) if verdict.grounds else line


def _outcomes(case: Case, words: Catalogue) -> list[Line]:
    told = [
        words.text("card.action", action=str(job.order), status=words.text(f"status.{job.status}"))
        + (f" ({job.detail})" if job.detail else "")
        for job in case.jobs
        if job.status != "due" and job.order.name != "report"
    ]
    return [(text,) for text in dict.fromkeys(told)]
