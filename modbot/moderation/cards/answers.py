"""What a member is told once a moderator has looked at their case again."""

from collections.abc import Sequence
from typing import Literal

from modbot.config.locales.catalogue import Catalogue
from modbot.moderation.cards.notices import community_line
from modbot.moderation.cards.parties import public_mention
from modbot.moderation.cards.strikes import strikes_taken_back
from modbot.values.cards import Card, Line, Verbatim
from modbot.values.cases import Case
from modbot.values.job_kinds import DELETE, RESTORE_TEXT

Lifting = Literal["void", "not_lifted", "on_return"]
"""What became of an undone case's sanction. Each names a sentence."""

_TEXT_PER_CARD = 900  # Fits every platform, even if each character needs escaping.


def answer_cards(
    case: Case,
    words: Catalogue,
    key: str = "",
    *,
    lifting: Lifting = "void",
    history: Sequence[Case] = (),
) -> list[Card]:
    """How an appeal or a pardon ended. Deleted text comes back whole, over several cards."""
    remark = case.appeal.answer if case.appeal and not case.is_void else case.decided_by
    lines = [community_line(case, words)]
    if case.is_void:
        title = words.text("answer.accepted" if case.appeal else "answer.undone", case=case.id)
        lines.append(words.line(_what_is_undone(case, history, lifting, words)))
    else:
        title = words.text("answer.rejected", case=case.id)
        lines.append(
            words.line(words.in_place_of("answer.stands", "answer.upheld"), rule=case.rule)
        )
    if remark and remark.text:
        lines.append(words.line("answer.note", note=Verbatim(remark.text)))
    cards = [Card(title=title, lines=tuple(lines), key=key)]
    is_text_promised = words.in_place_of("answer.text", "answer.restored") == "answer.text"
    if case.is_void and case.did(RESTORE_TEXT) and not is_text_promised:
        return [Card(title=title, lines=(*lines, words.line("answer.restored")), key=key)]
    returns_text = case.is_void and case.did(DELETE)
    return cards + (_quoted(case, words.line("answer.text"), key) if returns_text else [])


def _what_is_undone(case: Case, history: Sequence[Case], lifting: Lifting, words: Catalogue) -> str:
    """The key of the sentence, which speaks of a strike only if there was one."""
    if lifting != "void":
        return words.in_place_of("answer.not_lifted", f"answer.{lifting}")
    if strikes_taken_back(case, history):
        return "answer.void"
    return words.in_place_of("answer.void", "answer.freed" if case.sanction else "answer.cleared")


def restored_cards(case: Case, words: Catalogue, key: str) -> list[Card]:
    """A wrongly removed text, for the room. As `Verbatim`, its links and mentions do nothing."""
    return _quoted(
        case,
        words.line("notice.restored", member=public_mention(case, words)),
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
