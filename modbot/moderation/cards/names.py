"""The lines that explain a case about a name or an account on its card."""

from collections.abc import Iterator

from modbot.config.locales.catalogue import Catalogue
from modbot.values.cards import Line
from modbot.values.cases import INLINE_BOT_NAME, MEMBER_NAME, Case
from modbot.values.job_kinds import PROMPT


def name_lines(case: Case, words: Catalogue) -> Iterator[Line]:
    """Whose name the quoted text is, and what the buttons do."""
    is_undecided = case.status in ("open", "held")
    if case.subject == INLINE_BOT_NAME:
        yield words.line("name.of_bot")
        if is_undecided:
            yield words.line("name.bot_buttons")
    elif case.is_about_account and is_undecided:
        if case.jobs_of(PROMPT):
            yield words.line("name.held")
        yield words.line("name.account_buttons")
    elif case.subject == MEMBER_NAME:
        evidence = case.evidence
        has_bio = evidence and (evidence.earlier or evidence.text != evidence.member.name)
        yield words.line("name.of_profile" if has_bio else "name.of_member")
        if is_undecided and case.jobs_of(PROMPT):
            yield words.line("name.held")
        if is_undecided:
            yield words.line("name.buttons" if case.member_kind == "user" else "name.no_kick")
