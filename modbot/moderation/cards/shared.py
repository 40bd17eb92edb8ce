"""The review card that a member's doubtful messages share."""

from collections.abc import Iterator, Sequence

from modbot.config.locales.catalogue import Catalogue, joined
from modbot.moderation.cards.attachments import attachment_lines
from modbot.moderation.cards.button_labels import button_label
from modbot.moderation.cards.case import case_card, decision_lines, other_cases_line, reworded_lines
from modbot.moderation.cards.parties import community_name, member_name
from modbot.moderation.cards.reasons import how_likely, verdict_of
from modbot.moderation.cards.rulings import may_be_spam
from modbot.values.cards import Anchor, Button, Card, Line, Verbatim
from modbot.values.cases import Case
from modbot.values.job_kinds import DELETE, MUTE
from modbot.values.verdicts import SELF_HARM

_MOST_SHOWN = 10
_LONGEST_TEXT = 300
_MOST_LINKED = 3  # A link takes much of the room that a platform allows a message.
URGENT_SUB_LABELS = ("Threat", "Minors")


def is_urgent(case: Case) -> bool:
    """Whether it needs a card to itself even in a rush."""
    labels = [(case.label, case.sub_label)]
    labels += [(x.verdict.label, x.verdict.sub_label) for x in case.findings if x.acts]
    is_grave = any(label == SELF_HARM or sub in URGENT_SUB_LABELS for label, sub in labels)
    return is_grave or case.appeal is not None or case.reports > 0


def can_share_card(case: Case) -> bool:
    """Whether it is only a doubt about a message, and no punishment that is to be looked over."""
    is_doubt = case.provisional or not (case.strikes or case.has(DELETE))
    is_about_text = bool(case.message) and not (case.made_by or case.is_about_name)
    return case.status == "open" and is_doubt and is_about_text and not is_urgent(case)


def shared_card(cases: Sequence[Case], history: Sequence[Case], words: Catalogue) -> Card:
    """`cases` are in the order in which they joined. The buttons name the open ones shown."""
    waiting = [case for case in cases if case.status == "open"]
    if len(waiting) == 1:
        return case_card(waiting[0], history, words)
    shown = waiting[:_MOST_SHOWN] or cases[-_MOST_SHOWN:]
    last = shown[-1]
    lines = [
        words.line("card.member", name=Verbatim(member_name(last)), id=last.member),
        words.line("card.where", community=community_name(last), room=""),
        *(
            line
            for n, case in enumerate(shown)
            for line in _entry(case, history, words, n < _MOST_LINKED)
        ),
    ]
    numbers = ", ".join(str(case.id) for case in shown)
    if words.is_overridden("card.history", "card.no_history"):
        lines.append(other_cases_line(cases, history, words))
    if not waiting:
        lines += dict.fromkeys(line for case in shown for line in decision_lines(case, words))
        key = "shared.decided"
        if all(case.status == last.status for case in shown):
            key = words.in_place_of(f"card.{last.status}", key)
        return Card(title=words.text(key, cases=numbers, case=numbers), lines=tuple(lines))
    if any(case.provisional and case.did(MUTE) for case in waiting):
        lines.append(words.line("shared.muted"))
    if more := len(waiting) - len(shown):
        lines.append(words.line("shared.more", count=more))
    buttons = [
        Button(
            label=button_label(name, shown, words), command=f"card {name} {shown[0].id} {last.id}"
        )
        for name in ("confirm", "dismiss", "spam")
        if name != "spam" or all(map(may_be_spam, shown))
    ]
    return Card(
        title=words.text(
            words.in_place_of("card.open", "shared.open"), cases=numbers, case=numbers
        ),
        lines=(*lines, words.line("shared.buttons")),
        buttons=tuple(buttons),
    )


def _entry(
    case: Case, history: Sequence[Case], words: Catalogue, with_link: bool
) -> Iterator[Line]:
    if case.status != "open":
        state = words.text(f"status.{case.status}")
    else:
        state = words.text("shared.removed" if case.did(DELETE) else "shared.still_up")
    label = how_likely(verdict_of(case), words)
    line = words.line("shared.case", case=case.id, label=label, state=state)
    url = case.evidence and case.evidence.url
    is_linked = url and with_link and not case.did(DELETE)
    yield joined(line, (Anchor(words.text("card.open_message"), url or ""),)) if is_linked else line
    yield from reworded_lines(case, history, words)
    if evidence := case.evidence:
        if text := "\n".join(filter(None, [evidence.text, evidence.preview])):
            yield _quoted(text, case)
        yield from attachment_lines(evidence, words)
        if read := "\n".join(image.text for image in evidence.images if image.text):
            yield words.line("card.image")
            yield _quoted(read, case)


def _quoted(text: str, case: Case) -> Line:
    # Dismiss publishes a provisional case's text, so the moderator has to see all of it.
    if len(text) > _LONGEST_TEXT and not case.provisional:
        text = f"{text[:_LONGEST_TEXT]}…"
    return (Verbatim(text, block=True),)
