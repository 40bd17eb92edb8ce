"""The cards on which a member sees their own cases, and picks one to appeal."""

from collections.abc import Sequence
from datetime import datetime

from modbot.config.locales.catalogue import Catalogue, joined
from modbot.moderation.cards.notices import appeal_button
from modbot.moderation.cards.parties import community_name
from modbot.moderation.cards.reasons import grounds_for_member, verdict_of
from modbot.values.cards import Button, Card, Field, Line
from modbot.values.cases import Case

_MOST_LISTED = 10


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


def own_record(cases: Sequence[Case], words: Catalogue, now: datetime, *, appealable: bool) -> Card:
    """A member's strikes in each community, and the cases that they were told of."""
    totals: dict[str, tuple[Case, int]] = {}
    for case in cases:
        newest, total = totals.get(case.community, (case, 0))
        totals[case.community] = newest, total + case.strikes * (case.strikes_expire_at > now)
    lines = [
        words.line("strikes.total", community=community_name(case), strikes=total)
        for case, total in totals.values()
    ]
    for case in cases[:_MOST_LISTED]:
        counts = case.strikes and case.strikes_expire_at > now
        until = words.text("strikes.until", date=f"{case.strikes_expire_at:%Y-%m-%d}")
        lines.append(_own_line(case, words, until if counts else ""))
    return Card(
        title=words.text("strikes.title"),
        lines=tuple(lines) or (words.line("strikes.none"),),
        buttons=(appeal_button(None, words),) if appealable else (),
    )


def _own_line(case: Case, words: Catalogue, until: str = "") -> Line:
    key = words.in_place_of("strikes.case", "strikes.entry")
    line = words.line(
        key,
        grounds=grounds_for_member(case, verdict_of(case), words),
        case=case.id,
        date=f"{case.created_at:%Y-%m-%d}",
        community=community_name(case),
        rule=case.rule,
        strikes=case.strikes,
    )
    if case.strikes and key == "strikes.entry":
        line = joined(line, words.text("strikes.count", strikes=case.strikes))
    if case.appeal:
        return joined(line, until, words.text(f"appeal.is_{case.appeal.status}"))
    return joined(line, words.text("strikes.undone") if case.is_void else until)
