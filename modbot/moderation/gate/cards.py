"""What is said at the gate."""

from collections.abc import Iterable, Sequence
from datetime import timedelta

from modbot.config.locales.catalogue import Catalogue
from modbot.moderation.cards.notices import appeal_button
from modbot.moderation.cards.parties import community_name, public_mention
from modbot.moderation.cards.reasons import grounds_for_moderators
from modbot.values.cards import Anchor, Button, Card, Span, Verbatim
from modbot.values.cases import Case
from modbot.values.standing import Facts


def prompt(cases: Sequence[Case], words: Catalogue, key: str) -> Card:
    """Asks a few members by name. Whoever presses the button gets their own challenge."""
    names: list[Span] = []
    for case in {case.member: case for case in cases}.values():
        names += [public_mention(case, words, pings=True), ", "]
    community = community_name(cases[0])
    line = (*names, *words.line("gate.prompt", community=community))
    appeal = [appeal_button(None, words)] if any(x.is_about_account for x in cases) else []
    return Card(lines=(line,), buttons=(_verify(words), *appeal), key=key)


def shared_prompt(words: Catalogue, key: str) -> Card:
    return Card(lines=(words.line("gate.shared_prompt"),), buttons=(_verify(words),), key=key)


def question_card(
    case: int, question: str, choices: Iterable[int], tries_left: int, words: Catalogue
) -> Card:
    buttons = [Button(label=str(n), command=f"verify {case} {n}", private=True) for n in choices]
    return Card(
        lines=((question,), words.line("gate.tries", count=tries_left)), buttons=tuple(buttons)
    )


def link_card(link: str, lifetime: timedelta, words: Catalogue) -> Card:
    terms = words.line("gate.link_terms", length=words.duration(lifetime))
    return Card(lines=((Anchor(words.text("gate.link"), link),), terms))


def lockdown_card(case: Case, length: timedelta | None, words: Catalogue, key: str) -> Card:
    name = community_name(case)
    opening, grounds = (
        words.in_place_of("gate.surge", "gate.raid"),
        grounds_for_moderators(case, words),
    )
    lines = [words.line(opening, community=name, rule=case.rule, grounds=grounds, case=case.id)]
    if length:
        lines.append(words.line("gate.closed_for", length=words.duration(length)))
    return Card(title=words.text("problem.title"), lines=tuple(lines), key=key)


def overdue_card(community: str, words: Catalogue, key: str) -> Card:
    return Card(lines=(words.line("gate.overdue", community=Verbatim(community)),), key=key)


def risk_card(facts: Facts, words: Catalogue, *, is_pinned: bool) -> Card:
    level = words.line("risk.level", id=facts.member.id, level=facts.risk_level)
    reasons = (words.text(f"risk.{each.replace(' ', '_')}") for each in facts.risk_reasons)
    why = words.line("risk.pinned") if is_pinned else (", ".join(reasons),)
    return Card(lines=(level, why) if any(why) else (level,))


def _verify(words: Catalogue) -> Button:
    return Button(label=words.text("button.verify"), command="verify", private=True)
