"""What moderators are shown about many cases."""

from collections.abc import Sequence

from modbot.config.locales.catalogue import Catalogue, joined
from modbot.moderation.cards.log import what_was_done
from modbot.moderation.cards.parties import member_name
from modbot.moderation.cards.reasons import grounds_for_moderators
from modbot.values.cards import Button, Card, Line, Verbatim
from modbot.values.cases import Case

MOST_LISTED = 10
_EXCERPT = 60


def case_list(title: str, cases: Sequence[Case], words: Catalogue) -> Card:
    """A line for each case, and a button that opens it."""
    buttons = [
        Button(
            label=words.text("button.case", case=case.id), command=f"case {case.id}", private=True
        )
        for case in cases
    ]
    lines = [_line(case, words) for case in cases]
    return Card(title=title, lines=tuple(lines), buttons=tuple(buttons))


def rule_table(
    community: str, days: int, tally: Sequence[tuple[str, int, int]], words: Catalogue
) -> Card:
    """How often each rule fired, and how often moderators overturned it."""
    rows = [
        words.line(
            "stats.rule",
            rule=rule,
            fired=fired,
            overturned=overturned,
            percent=round(100 * overturned / fired),
        )
        for rule, fired, overturned in tally
    ]
    heading = words.line("stats.heading", community=Verbatim(community), days=days)
    return Card(lines=(heading, *(rows or [words.line("stats.none")])))


def _line(case: Case, words: Catalogue) -> Line:
    act = what_was_done(case.sub_label, None, words) if case.label == "Manual" else ""
    line = words.line(
        words.in_place_of("list.case", "list.entry"),
        grounds=act or grounds_for_moderators(case, words),
        case=case.id,
        date=f"{case.created_at:%Y-%m-%d}",
        name=Verbatim(member_name(case)[:30]),
        rule=act if case.is_from_platform else case.rule,
        status=words.text("status.by_hand" if case.is_from_platform else f"status.{case.status}"),
    )
    if case.appeal and case.has_open_appeal:
        said = case.appeal.reason
    else:
        said = (case.made_by and case.made_by.text) or (case.evidence and case.evidence.text) or ""
    excerpt = said[:_EXCERPT] + ("…" if len(said) > _EXCERPT else "")
    return joined(line, (Verbatim(excerpt),)) if said else line
