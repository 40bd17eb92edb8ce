"""What a member is told about their own case."""

from collections.abc import Sequence

from modbot.values.cards import Card, Line, Mention, Verbatim
from modbot.values.cases import Case
from modbot.values.decisions import Order
from modbot.wording.catalogue import Catalogue

_MOST_CASES_NAMED = 3


def warning(cases: Sequence[Case], words: Catalogue, key: str) -> Card:
    """A public notice with a line for each member. It never repeats what they wrote."""
    by_member: dict[str, list[Case]] = {}
    for case in cases:
        by_member.setdefault(case.member, []).append(case)
    lines = [_warning_line(theirs, words) for theirs in by_member.values()]
    return Card(lines=(*lines, words.line("notice.appeal")), key=key)


def private_notice(case: Case, sanction: Order | None, words: Catalogue, key: str) -> Card:
    """Tells the member alone, with their own text as the evidence."""
    name = case.evidence.community_name if case.evidence else ""
    lines = [
        words.line("notice.community", community=Verbatim(name or case.community)),
        (_sanction(sanction, words),) if sanction else (),
        (_rule([case], words),),
        (Verbatim(case.evidence.text, block=True),) if case.evidence else (),
        words.line("notice.appeal"),
    ]
    return Card(title=words.text("notice.title"), lines=tuple(filter(None, lines)), key=key)


def _warning_line(cases: Sequence[Case], words: Catalogue) -> Line:
    last = cases[-1]
    label = last.addressee or words.text("warning.member", id=last.member)
    opening = "warning.removed" if any(case.did("delete") for case in cases) else "warning.kept"
    sanctions = [_sanction(case.sanction, words) for case in cases if case.sanction]
    rest = " ".join([_rule(cases, words), *sanctions[-1:]])
    return (*words.line(opening, member=Mention(last.member, label)), f" {rest}")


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


def _sanction(order: Order, words: Catalogue) -> str:
    if order.length is None:
        return words.text(f"sanction.{order.name}")
    key = "sanction.mute" if order.name == "mute" else "sanction.ban_for"
    return words.text(key, length=words.duration(order.length))
