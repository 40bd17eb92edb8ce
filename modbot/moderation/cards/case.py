"""What moderators are shown about one case, or one text."""

from collections.abc import Iterator, Sequence

from modbot.config.locales.catalogue import Catalogue, joined
from modbot.judging.message_rules import grounds_in_words
from modbot.moderation.cards.attachments import attachment_lines
from modbot.moderation.cards.button_labels import button_label, is_about_entry
from modbot.moderation.cards.names import name_lines
from modbot.moderation.cards.outcomes import action_name, acts_in_words, outcome_lines
from modbot.moderation.cards.parties import community_name, member_name
from modbot.moderation.cards.reasons import (
    grounds_for_moderators,
    reason_line,
    risk_in_words,
    verdict_of,
)
from modbot.moderation.cards.rulings import rulings_for
from modbot.moderation.cards.strikes import strikes_taken_back
from modbot.values.cards import Anchor, Button, Card, Line, Verbatim
from modbot.values.cases import Case, Evidence, Remark
from modbot.values.decisions import Decision, Finding
from modbot.values.job_kinds import DELETE, PURGE_DELETE, RESTORE_TEXT
from modbot.values.verdicts import Verdict

_MOST_FINDINGS = 5
_MOST_EARLIER = 5
HISTORY_SHOWN = _MOST_EARLIER + 1
"""How many of the member's newest cases a card needs, one of which may be its own."""


def case_card(
    case: Case, history: Sequence[Case], words: Catalogue, *, in_full: bool = False
) -> Card:
    """What became of the message, who and why, the evidence, and what can be done now.

    `in_full` gives the rule, and each verdict's label, score and source, in place of plain words.
    """
    if case.is_call_for_help:
        return _call_for_help_card(case, history, words)
    appealed = case.has_open_appeal
    shows_rule = in_full or words.in_place_of("card.rule", "card.strikes") == "card.rule"
    lines = [
        *_message_state(case, words, appealed=appealed),
        *_who_and_where(case, words),
        *([_rule_line(case, history, words)] if shows_rule else []),
        *_why(case, words, in_full=in_full),
        *name_lines(case, words),
        *outcome_lines(case, words, in_full=in_full),
        *(() if shows_rule else _strikes(case, history, words)),
        other_cases_line([case], history, words, in_full=in_full),
        *_appeal(case, words),
        *decision_lines(case, words),
    ]
    if case.status == "held" and not appealed:
        lines.append(words.line("card.held_choice"))
    if case.evidence and case.evidence.url and not case.did(DELETE):
        lines.append((Anchor(words.text("card.open_message"), case.evidence.url),))
    command = "appeals" if appealed else "queue"
    return Card(
        title=words.text("card.appealed" if appealed else f"card.{case.status}", case=case.id),
        lines=tuple(lines),
        buttons=tuple(
            Button(label=button_label(name, [case], words), command=f"{command} {name} {case.id}")
            for name in rulings_for(case)
        ),
    )


def _call_for_help_card(case: Case, history: Sequence[Case], words: Catalogue) -> Card:
    """Unless reworded, it shows no rule or score, since nobody has done anything wrong."""
    lines = [
        *_who_and_where(case, words),
        words.line("card.self_harm_advice"),
        *reworded_lines(case, history, words),
    ]
    if case.evidence:
        lines.append((Verbatim(case.evidence.text, block=True),))
        lines += attachment_lines(case.evidence, words)
        if case.evidence.url:
            lines.append((Anchor(words.text("card.open_message"), case.evidence.url),))
    if case.decided_by:
        lines.append(_signed("card.seen_by", case.decided_by, words))
    seen = Button(label=words.text("button.seen"), command=f"queue seen {case.id}")
    return Card(
        title=words.text(words.in_place_of(f"card.{case.status}", "card.self_harm"), case=case.id),
        lines=tuple(lines),
        buttons=(seen,) if case.status == "open" else (),
    )


def dry_run_card(decision: Decision, words: Catalogue) -> Card:
    """What the policy would do about a text, and why."""
    outcome = words.line("check.passes")
    if decision.rule:
        actions = ", ".join(action_name(order, words) for order in decision.orders)
        outcome = words.line(
            "check.acts", rule=decision.rule, actions=actions, strikes=decision.strikes
        )
    return Card(lines=(outcome, *_findings(decision.findings, words)))


def _message_state(case: Case, words: Catalogue, *, appealed: bool) -> Iterator[Line]:
    if not case.message or is_about_entry(case):
        return
    purged = (job for job in case.jobs_of(PURGE_DELETE) if job.target == case.message)
    deletions = {job.status for job in (*case.jobs_of(DELETE), *purged)}
    if case.did(RESTORE_TEXT):
        yield words.line("card.put_back")
    elif "done" in deletions:
        yield words.line("card.provisional" if case.is_waiting and not appealed else "card.removed")
    elif "due" in deletions:
        yield words.line("card.removing")
    elif not case.is_from_platform:
        yield words.line("card.still_up" if case.status == "open" else "card.left_up")


def _who_and_where(case: Case, words: Catalogue) -> Iterator[Line]:
    room = case.evidence and case.evidence.room_name
    yield words.line("card.member", name=Verbatim(member_name(case)), id=case.member)
    yield words.line(
        "card.where",
        community=community_name(case),
        room=Verbatim(room) if room else "",
    )


def reworded_lines(case: Case, history: Sequence[Case], words: Catalogue) -> Iterator[Line]:
    """Those that a short card leaves out, unless the operator has their own sentence for them."""
    if words.is_overridden("card.rule"):
        yield _rule_line(case, history, words)
    if words.is_overridden("card.would"):
        yield from (_would_line(x, words) for x in case.findings if x.shadow and x.rule)
    if words.is_overridden("card.finding"):
        yield _finding_line(verdict_of(case), words)
    if words.is_overridden("card.action"):
        yield from outcome_lines(case, words, in_full=True)


def _rule_line(case: Case, history: Sequence[Case], words: Catalogue) -> Line:
    total = case.total_strikes - strikes_taken_back(case, history)
    return words.line("card.rule", rule=case.rule, strikes=case.strikes, total=total)


def _strikes(case: Case, history: Sequence[Case], words: Catalogue) -> Iterator[Line]:
    if case.strikes:
        yield words.line("card.strikes", strikes=case.strikes, total=case.total_strikes)
    elif strikes_taken_back(case, history):
        yield words.line("card.strike_gone")
    elif case.total_strikes and not case.is_void:
        yield words.line("card.other_strikes", total=case.total_strikes)


def _why(case: Case, words: Catalogue, *, in_full: bool) -> Iterator[Line]:
    if case.made_by:
        yield _signed("card.made_by", case.made_by, words)
    if case.reports:
        yield words.line("card.reports", count=case.reports)
    if case.evidence is None:
        yield words.line("card.no_evidence")
        return
    if not case.made_by:
        is_plain = not (in_full or words.is_overridden("card.finding"))
        quoting = case.evidence if is_plain else None
        yield from dict.fromkeys(_findings(case.evidence.findings, words, quoting))
    for text in filter(
        None, [*case.evidence.earlier[:3], case.evidence.text, case.evidence.preview]
    ):
        yield (Verbatim(text, block=True),)
    yield from attachment_lines(case.evidence, words)
    if read := "\n\n".join(image.text for image in case.evidence.images if image.text):
        yield words.line("card.image")
        yield (Verbatim(read, block=True),)


def _findings(
    findings: Sequence[Finding], words: Catalogue, quoting: Evidence | None = None
) -> Iterator[Line]:
    """In plain words, if given the evidence to quote from."""
    for tried in (finding for finding in findings if finding.shadow and finding.rule):
        if not quoting or words.is_overridden("card.would"):
            yield _would_line(tried, words)
        elif tried.orders:
            yield words.line("card.in_shadow", actions=acts_in_words(tried.orders, words))
    for verdict in list(dict.fromkeys(finding.verdict for finding in findings))[:_MOST_FINDINGS]:
        if verdict.is_of_rule:
            grounds_found = grounds_in_words(verdict.tags, words)
            yield words.line(
                "found.why" if quoting else "found.rule", rule=verdict.source, grounds=grounds_found
            )
            continue
        if quoting and verdict.case:
            key = "card.like_flagged" if verdict.objects else "card.like_cleared"
            yield words.line("found.why", grounds=words.text(key, case=verdict.case))
            continue
        if quoting:
            if verdict.objects:
                yield reason_line(verdict, quoting, words)
            continue
        yield _finding_line(verdict, words)


def _would_line(tried: Finding, words: Catalogue) -> Line:
    actions = ", ".join(action_name(order, words) for order in tried.orders)
    return words.line("card.would", rule=tried.rule or "", actions=actions or "–")


def _finding_line(verdict: Verdict, words: Catalogue) -> Line:
    """With its label, score and source."""
    line = words.line(
        "card.finding",
        label=verdict.full_label,
        suggestion=verdict.suggestion,
        score=verdict.score,
        source=verdict.source,
    )
    if verdict.case:
        key = "card.like_flagged" if verdict.objects else "card.like_cleared"
        return (*line, ": ", words.text(key, case=verdict.case))
    grounds = Verbatim(risk_in_words(verdict, words) or verdict.grounds[:200])
    return (*line, ": ", grounds) if grounds.text else line


def other_cases_line(
    shown: Sequence[Case], history: Sequence[Case], words: Catalogue, *, in_full: bool = False
) -> Line:
    numbers = {case.id for case in shown}
    others = [case for case in history if case.id not in numbers and not case.is_call_for_help]
    alike: dict[str, list[str]] = {}
    for case in others[:_MOST_EARLIER]:
        grounds = case.rule if in_full else grounds_for_moderators(case, words)
        status = words.text(f"status.{case.status}")
        alike.setdefault(grounds, []).append(words.text("card.other", case=case.id, status=status))
    comma = words.text("found.comma")
    entries = [words.text("card.others", cases=comma.join(alike[x]), grounds=x) for x in alike]
    told = "".join(map(str, joined(*entries)))
    return words.line("card.history", cases=told) if told else words.line("card.no_history")


def _appeal(case: Case, words: Catalogue) -> Iterator[Line]:
    if appeal := case.appeal:
        yield words.line("card.appeal")
        yield (
            (Verbatim(appeal.reason, block=True),)
            if appeal.reason
            else words.line("card.no_reason")
        )
        if appeal.answer and appeal.status == "rejected":
            yield _signed("card.rejected_by", appeal.answer, words)


def decision_lines(case: Case, words: Catalogue) -> Iterator[Line]:
    """Who decided the case, and what that taught the bot."""
    if case.decided_by:
        yield _signed("card.decided_by", case.decided_by, words)
    if case.feedback:
        yield words.line(f"card.{case.feedback}", case=case.id)


def _signed(key: str, remark: Remark, words: Catalogue) -> Line:
    line = words.line(key, name=Verbatim(remark.name or remark.moderator))
    return (*line, ": ", Verbatim(remark.text)) if remark.text else line
