"""The labels that say what confirming or dismissing a case would do."""

from collections.abc import Sequence

from modbot.config.locales.catalogue import Catalogue
from modbot.values.cases import INLINE_BOT_NAME, Case
from modbot.values.job_kinds import DELETE, PROMPT, WARN

_STILL_UP = ("button.remove_and_warn", "button.fine")
_GENERAL = ("button.confirm", "button.dismiss")


def button_label(ruling: str, cases: Sequence[Case], words: Catalogue) -> str:
    """For the button that gives all of the cases one ruling."""
    general = f"button.{ruling}"
    if general not in _GENERAL:
        return words.text(general)
    pairs = {_keys(case) for case in cases}
    pair = pairs.pop() if len(pairs) == 1 else _STILL_UP if _STILL_UP in pairs else _GENERAL
    return words.text(words.in_place_of(general, pair[_GENERAL.index(general)]))


def is_about_entry(case: Case) -> bool:
    """Whether the question is if the member may stay, and not what becomes of a message."""
    is_held = case.status == "held" or case.source == "gate" or bool(case.jobs_of(PROMPT))
    is_about_member = case.is_about_name or case.is_about_account or is_held
    return is_about_member and case.subject != INLINE_BOT_NAME


def _keys(case: Case) -> tuple[str, str]:
    if case.subject == INLINE_BOT_NAME:
        return "button.remove", "button.fine"
    if is_about_entry(case):
        can_kick = case.member_kind == "user"
        return ("button.kick", "button.let_in") if can_kick else ("button.close", "button.fine")
    is_removed = any(job.status in ("due", "done") for job in case.jobs_of(DELETE))
    if case.provisional and is_removed:
        return "button.keep_removed", "button.put_back"
    is_punished = any(job.kind.imposes or job.kind is WARN for job in case.jobs)
    # Confirming a verdict that was certain already adds nothing to its punishment.
    is_settled = is_punished and case.suggestion == "Block" and not is_removed
    if case.is_only_doubted and case.message and not is_settled:
        return ("button.warn", "button.fine") if is_removed else _STILL_UP
    return ("button.leave", "button.undo") if case.touched_member else _GENERAL
