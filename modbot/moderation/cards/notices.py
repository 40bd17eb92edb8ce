"""What a member is told about their own cases."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import Literal

from modbot.config.locales.catalogue import Catalogue
from modbot.judging.message_rules import grounds_in_words
from modbot.values.cards import Anchor, Button, Card, Field, Line, Mention, Verbatim
from modbot.values.cases import Case
from modbot.values.decisions import Order
from modbot.values.job_kinds import DELETE, MUTE, RESTORE_TEXT, WARN

Lifting = Literal["void", "not_lifted", "on_return"]
"""What became of an undone case's sanction. Each names a sentence."""

_MOST_CASES_NAMED = 3
_MOST_EXPLAINED = 3
_MOST_LISTED = 10
_TEXT_PER_CARD = 900  # Fits every platform, even if each character needs escaping.


def warning(cases: Sequence[Case], words: Catalogue, key: str) -> Card:
    """A public notice with a line for each member. It never repeats what they wrote."""
    by_member: dict[str, list[Case]] = {}
    for case in cases:
        by_member.setdefault(case.member, []).append(case)
    lines = [_warning_line(theirs, words) for theirs in by_member.values()]
    lines += _explanations(cases, words)
    button = appeal_button(cases[0] if len(cases) == 1 else None, words)
    return Card(lines=(*lines, words.line("notice.appeal")), buttons=(button,), key=key)


def private_notice(
    case: Case, sanction: Order | None, words: Catalogue, key: str, install_url: str | None
) -> Card:
    """Tells the member alone, with their own text as the evidence."""
    lines = [
        _community(case, words),
        (_sanction(case, sanction, words),) if sanction else (),
        (_rule([case], words), *_reason(case, words)),
        *_explanations([case], words),
        (Verbatim(case.evidence.text, block=True),) if case.evidence and case.evidence.text else (),
        words.line("notice.appeal"),
    ]
    if install_url and sanction and sanction.kind is not MUTE:
        lines.append((Anchor(words.text("notice.install"), install_url),))
    return Card(
        title=words.text("notice.title"),
        lines=tuple(filter(None, lines)),
        buttons=(appeal_button(case, words),),
        key=key,
    )


def without_appeal(notice: Card, words: Catalogue) -> Card:
    """A warning or a private notice, for a platform on which nobody could decide an appeal."""
    offer = words.line("notice.appeal")
    return replace(notice, lines=tuple(line for line in notice.lines if line != offer), buttons=())


def appeal_button(case: Case | None, words: Catalogue) -> Button:
    return Button(
        label=words.text("button.appeal"),
        command=f"appeal {case.id}" if case else "appeal",
        form=Field("reason", words.text("appeal.form")),
        private=True,
    )


def request_for_reason(case: Case, words: Catalogue) -> Card:
    bare = Button(label=words.text("button.no_reason"), command=f"appeal {case.id} -", private=True)
    return Card(lines=(words.line("appeal.why", case=case.id),), buttons=(bare,))


def choice_of_case(cases: Sequence[Case], words: Catalogue, *, has_reason: bool) -> Card:
    """Asks which case an appeal is about."""
    form = None if has_reason else Field("reason", words.text("appeal.form"))
    buttons = [
        Button(
            label=words.text("button.case", case=case.id),
            command=f"appeal {case.id}",
            form=form,
            private=True,
        )
        for case in cases[:_MOST_LISTED]
    ]
    lines = [_own_line(case, words) for case in cases[:_MOST_LISTED]]
    return Card(title=words.text("appeal.which"), lines=tuple(lines), buttons=tuple(buttons))


def answer_cards(
    case: Case, words: Catalogue, key: str = "", *, lifting: Lifting = "void"
) -> list[Card]:
    """How an appeal or a pardon ended. Deleted text comes back whole, over several cards."""
    remark = case.appeal.answer if case.appeal and not case.is_void else case.decided_by
    lines = [_community(case, words)]
    if case.is_void:
        title = words.text("answer.accepted" if case.appeal else "answer.undone", case=case.id)
        lines.append(words.line(f"answer.{lifting}"))
    else:
        title = words.text("answer.rejected", case=case.id)
        lines.append(words.line("answer.stands", rule=case.rule))
    if remark and remark.text:
        lines.append(words.line("answer.note", note=Verbatim(remark.text)))
    cards = [Card(title=title, lines=tuple(lines), key=key)]
    if case.is_void and case.did(RESTORE_TEXT):
        return [Card(title=title, lines=(*lines, words.line("answer.restored")), key=key)]
    returns_text = case.is_void and case.did(DELETE)
    return cards + (_quoted(case, words.line("answer.text"), key) if returns_text else [])


def restored_cards(case: Case, words: Catalogue, key: str) -> list[Card]:
    """A wrongly removed text, for the room. As `Verbatim`, its links and mentions do nothing."""
    label = case.addressee or words.text("warning.member", id=case.member)
    return _quoted(
        case,
        words.line(
            "notice.restored", member=Mention(case.member, label, hides_name=case.hides_name)
        ),
        key,
    )


def _quoted(case: Case, opening: Line, key: str) -> list[Card]:
    """All of the case's deleted text, over as many cards as it takes."""
    evidence = case.evidence
    text = "\n".join([*evidence.earlier, evidence.text]).strip() if evidence else ""
    cards = []
    for start in range(0, len(text), _TEXT_PER_CARD):
        part = (Verbatim(text[start : start + _TEXT_PER_CARD], block=True),)
        lines = (part,) if start else (opening, part)
        cards.append(Card(lines=lines, key=key and f"{key}-{start}"))
    return cards


def own_record(cases: Sequence[Case], words: Catalogue, now: datetime, *, appealable: bool) -> Card:
    """A member's strikes in each community, and the cases that they were told of."""
    totals: dict[str, tuple[Case, int]] = {}
    for case in cases:
        newest, total = totals.get(case.community, (case, 0))
        totals[case.community] = newest, total + case.strikes * (case.strikes_expire_at > now)
    lines = [
        words.line("strikes.total", community=_community_name(case), strikes=total)
        for case, total in totals.values()
    ]
    for case in cases[:_MOST_LISTED]:
        counts = case.strikes and case.strikes_expire_at > now
        until = words.text("strikes.until", date=f"{case.strikes_expire_at:%Y-%m-%d}")
        lines.append((*_own_line(case, words), f" {until}") if counts else _own_line(case, words))
    return Card(
        title=words.text("strikes.title"),
        lines=tuple(lines) or (words.line("strikes.none"),),
        buttons=(appeal_button(None, words),) if appealable else (),
    )


def _own_line(case: Case, words: Catalogue) -> Line:
    line = words.line(
        "strikes.case",
        case=case.id,
        date=f"{case.created_at:%Y-%m-%d}",
        community=_community_name(case),
        rule=case.rule,
        strikes=case.strikes,
    )
    if case.appeal:
        return (*line, " ", words.text(f"appeal.is_{case.appeal.status}"))
    return (*line, " ", words.text("strikes.undone")) if case.is_void else line


def _community(case: Case, words: Catalogue) -> Line:
    return words.line("notice.community", community=_community_name(case))


def _community_name(case: Case) -> Verbatim:
    return Verbatim((case.evidence and case.evidence.community_name) or case.community)


def _warning_line(cases: Sequence[Case], words: Catalogue) -> Line:
    last = cases[-1]
    label = last.addressee or words.text("warning.member", id=last.member)
    opening = "warning.removed" if any(case.did(DELETE) for case in cases) else "warning.kept"
    sanctions = [_sanction(case, order, words) for case in cases if (order := _told_of(case))]
    grounds = _rule(cases, words)
    if all(case.is_waiting and not case.strikes for case in cases):
        opening = "warning.checking" if opening == "warning.removed" else "warning.checking_kept"
        grounds = words.text("warning.no_strike", case=last.id)
    rest = " ".join([grounds, *sanctions[-1:]])
    member = Mention(last.member, label, hides_name=last.hides_name)
    return (*words.line(opening, member=member), f" {rest}", *_reason(last, words))


def _told_of(case: Case) -> Order | None:
    """The case's sanction, unless it was a mute that a moderator's decision has ended."""
    order = case.sanction
    only_waited = order and order.kind is MUTE and case.provisional and not order.step
    return None if only_waited and case.status != "open" else order


def _explanations(cases: Sequence[Case], words: Catalogue) -> list[Line]:
    """Each rule's own sentence or, for a rule on the message that has none, what it found."""
    sentences = []
    for finding in (x for case in cases if case.evidence for x in case.evidence.findings):
        # A rule that only logs or asks the moderators is not the member's to hear of.
        is_felt = any(x.kind in (DELETE, WARN) or x.kind.imposes for x in finding.orders)
        if finding.shadow or not (is_felt or finding.strikes):
            continue
        if finding.say:
            sentences.append(finding.say)
        elif finding.verdict.is_of_rule:
            grounds = grounds_in_words(finding.verdict.tags, words)
            sentences.append(words.text("found.why", grounds=grounds))
    return [(sentence,) for sentence in list(dict.fromkeys(sentences))[:_MOST_EXPLAINED]]


def _reason(case: Case, words: Catalogue) -> Line:
    if not (case.made_by and case.made_by.text):
        return ()
    return (" ", *words.line("warning.reason", reason=Verbatim(case.made_by.text[:200])))


def _rule(cases: Sequence[Case], words: Catalogue) -> str:
    numbers = [str(number) for number in sorted({case.id for case in cases})]
    if len(numbers) > _MOST_CASES_NAMED:
        numbers = ["…", *numbers[-_MOST_CASES_NAMED:]]
    return words.text(
        "warning.rule" if len(numbers) == 1 else "warning.cases",
        rule=", ".join(dict.fromkeys(case.rule for case in cases)),
        strikes=max(case.total_strikes for case in cases),
        case=", ".join(numbers),
    )


def _sanction(case: Case, order: Order, words: Catalogue) -> str:
    if order.length is None:
        return words.text(f"sanction.{order.name}")
    key = "sanction.mute" if order.kind is MUTE else "sanction.ban_for"
    if order.kind is MUTE and case.is_waiting and not order.step:
        key = "sanction.mute_until_decided"
    return words.text(key, length=words.duration(order.length))
