"""What a moderator can answer about a case, on its card and in the dashboard alike."""

from typing import Literal

from modbot.values.cases import INLINE_BOT_NAME, Case
from modbot.values.verdicts import SELF_HARM

Ruling = Literal["confirm", "dismiss", "spam", "seen", "accept", "reject"]


def rulings_for(case: Case) -> tuple[Ruling, ...]:
    if case.is_call_for_help:
        return ("seen",) if case.status == "open" else ()
    if case.has_open_appeal:
        return ("accept", "reject")
    if case.status not in ("open", "held"):
        return ()
    return ("confirm", "dismiss", "spam") if may_be_spam(case) else ("confirm", "dismiss")


def may_be_spam(case: Case) -> bool:
    """Whether its card offers to ban and purge."""
    labels = {case.label, *(finding.verdict.label for finding in case.findings)}
    is_own = case.member_kind != "webhook" and case.subject != INLINE_BOT_NAME
    return SELF_HARM not in labels and is_own
