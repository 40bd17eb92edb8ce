"""The notices that tell a member of a new case, in the room or in private."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from modbot.config.locales.catalogue import Catalogue, joined
from modbot.moderation.cards.parties import community_name, public_mention
from modbot.moderation.cards.reasons import grounds_for_member, verdict_of, what_is_wrong
from modbot.values.cards import Anchor, Button, Card, Field, Line, Verbatim
from modbot.values.cases import Case
from modbot.values.decisions import Finding, Order
from modbot.values.job_kinds import BAN, DELETE, MUTE, WARN

NextStep = Callable[[Case], Order | None]
"""Finds the sanction that further strikes would bring. Its `step` says at how many."""

_MOST_TOLD_IN_FULL = 4  # With more members, whole lines would not fit one message.
_MOST_CASES_NAMED = 3
_MOST_EXPLAINED = 3


def warning(cases: Sequence[Case], words: Catalogue, key: str, next_step: NextStep) -> Card:
    """A public notice with a line for each member. It never repeats what they wrote."""
    by_member: dict[str, list[Case]] = {}
    for case in cases:
        by_member.setdefault(case.member, []).append(case)
    if len(by_member) > _MOST_TOLD_IN_FULL:
        lines = [_warning_line(theirs, words, [], None) for theirs in by_member.values()]
        lines += [(sentence,) for sentence in _explanations(cases, words)]
    else:
        most = _MOST_EXPLAINED if len(by_member) == 1 else 1
        lines = [
            _warning_line(theirs, words, _explanations(theirs, words)[:most], next_step(theirs[-1]))
            for theirs in by_member.values()
        ]
    button = appeal_button(cases[0] if len(cases) == 1 else None, words)
    return Card(lines=(*lines, words.line("notice.appeal")), buttons=(button,), key=key)


def private_notice(
    case: Case,
    sanction: Order | None,
    words: Catalogue,
    key: str,
    install_url: str | None,
    next_step: NextStep,
) -> Card:
    """Tells the member alone, with their own text as the evidence."""
    upcoming = None if sanction and sanction.kind is BAN else next_step(case)
    lines = [
        community_line(case, words),
        (_sanction(case, sanction, words),) if sanction else (),
        *((sentence,) for sentence in _explanations([case], words)),
        _reason(case, words),
        joined(*_cost([case], words, "", upcoming, is_sanctioned=bool(sanction))),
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


def community_line(case: Case, words: Catalogue) -> Line:
    return words.line("notice.community", community=community_name(case))


def _warning_line(
    cases: Sequence[Case], words: Catalogue, why: Sequence[str], upcoming: Order | None
) -> Line:
    last = cases[-1]
    is_removed = any(case.did(DELETE) for case in cases)
    opening = "warning.removed" if is_removed else "warning.kept"
    imposed = [(case, order) for case in cases if (order := _told_of(case))]
    sanction = _sanction(*imposed[-1], words) if imposed else ""
    if any(order.kind is BAN for _, order in imposed):
        upcoming = None
    if _are_being_checked(cases):
        checking = "warning.checking" if is_removed else "warning.checking_kept"
        opening = words.in_place_of(opening, checking)
        said = [x.say for case in cases for x in _felt(case) if x.say in why]
        rest = [*dict.fromkeys(said), *_cost(cases, words, sanction, None, is_sanctioned=False)]
    elif sanction and not is_removed:  # That is more than a warning.
        opening = words.in_place_of("warning.kept", "warning.to")
        rest = [sanction, *why, *_cost(cases, words, "", upcoming, is_sanctioned=True)]
    else:
        rest = [*why, *_cost(cases, words, sanction, upcoming, is_sanctioned=bool(sanction))]
    member = public_mention(last, words)
    return joined(words.line(opening, member=member), *rest, _reason(last, words))


def _are_being_checked(cases: Sequence[Case]) -> bool:
    return all(case.is_waiting and not case.strikes for case in cases)


def _told_of(case: Case) -> Order | None:
    """The case's sanction, unless it was a mute that a moderator's decision has ended."""
    order = case.sanction
    only_waited = order and order.kind is MUTE and case.provisional and not order.step
    return None if only_waited and case.status != "open" else order


def _felt(case: Case) -> list[Finding]:
    """The findings that earned the strike or, without one, those that the member felt."""
    findings = [x for x in case.findings if not x.shadow]
    if most := max((finding.strikes for finding in findings), default=0):
        return [finding for finding in findings if finding.strikes == most]
    # A rule that only logs or asks the moderators is not the member's to hear of.
    return [
        finding
        for finding in findings
        if any(x.kind in (DELETE, WARN) or x.kind.imposes for x in finding.orders)
    ]


def _explanations(cases: Sequence[Case], words: Catalogue) -> list[str]:
    """Each rule's own sentence or, for a rule that has none, what it found."""
    # An operator's own sentence about the rule is already the reason.
    is_reworded = words.is_overridden("warning.rule")
    sentences = []
    for case in cases:
        felt = _felt(case)
        sentences += [finding.say for finding in felt if finding.say]
        verdicts = [finding.verdict for finding in felt if not finding.say]
        grounds = [what_is_wrong(x, words) for x in verdicts if x.is_of_rule]
        has_reason = grounds or len(verdicts) < len(felt) or _reason(case, words)
        if not (has_reason or is_reworded):
            decisive = verdict_of(case)
            verdict = decisive if decisive in verdicts or not verdicts else verdicts[0]
            grounds = [grounds_for_member(case, verdict, words)]
        sentences += [words.text("found.why", grounds=each) for each in grounds]
    return list(dict.fromkeys(sentences))[:_MOST_EXPLAINED]


def _reason(case: Case, words: Catalogue) -> Line:
    if not (case.made_by and case.made_by.text):
        return ()
    return words.line("warning.reason", reason=Verbatim(case.made_by.text[:200]))


def _cost(
    cases: Sequence[Case],
    words: Catalogue,
    sanction: str,
    upcoming: Order | None,
    *,
    is_sanctioned: bool,
) -> list[str]:
    """The sentences on the strikes, the sanction, what comes next, and the case's number."""
    numbers = [str(number) for number in sorted({case.id for case in cases})]
    general, key = "warning.rule", "warning.number"
    if len(numbers) > 1:
        general, key = "warning.cases", "warning.numbers"
    if len(numbers) > _MOST_CASES_NAMED:
        numbers = ["…", *numbers[-_MOST_CASES_NAMED:]]
    total, named = max(case.total_strikes for case in cases), ", ".join(numbers)
    undecided = words.text("warning.no_strike") if _are_being_checked(cases) else ""
    if words.in_place_of(general, key) == general:
        rules = ", ".join(dict.fromkeys(case.rule for case in cases))
        sentences = [
            words.text(general, rule=rules, strikes=total, case=named),
            undecided,
            sanction,
        ]
    elif any(case.strikes for case in cases):
        strike = words.text("warning.strike", strikes=total)
        ahead = _ahead(upcoming, words) if upcoming else ""
        sentences = [strike, sanction, ahead, words.text(key, case=named)]
    else:
        free = "" if is_sanctioned else words.text("warning.free")
        sentences = [undecided or free, sanction, words.text(key, case=named)]
    return list(filter(None, sentences))


def _ahead(order: Order, words: Catalogue) -> str:
    name = "ban_for" if order.kind is BAN and order.length else order.name
    length = words.duration(order.length) if order.length else ""
    return words.text(f"next.{name}", strikes=order.step, length=length)


def _sanction(case: Case, order: Order, words: Catalogue) -> str:
    if order.length is None:
        return words.text(f"sanction.{order.name}")
    key = "sanction.mute" if order.kind is MUTE else "sanction.ban_for"
    if order.kind is MUTE and case.is_waiting and not order.step:
        key = words.in_place_of(key, "sanction.mute_until_decided")
    return words.text(key, length=words.duration(order.length))
