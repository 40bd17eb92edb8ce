"""The queue of what waits for a moderator, and the form that decides it."""

import re
from typing import cast, get_args

from aiohttp import web

from modbot.errors import Unavailable
from modbot.moderation.cards.button_labels import button_label
from modbot.moderation.cards.case import case_card
from modbot.moderation.cards.rulings import Ruling
from modbot.moderation.denied import Denied
from modbot.moderation.review_queue import RulingOutcome
from modbot.values.sign_ins import Notice
from modbot.web.dashboard.responses import Rejected
from modbot.web.dashboard.visit import Page, Visit, refusal_text

_SHOWN = re.compile(r"([0-9]{1,9}):([0-9a-f]{12})")
_MOST_AT_ONCE = 500  # More than a page can show.
_DONE = {
    "confirm": "done.confirmed",
    "dismiss": "done.dismissed",
    "spam": "done.spam",
    "seen": "done.seen",
    "accept": "done.accepted",
    "reject": "done.rejected",
}


async def show(visit: Visit) -> web.Response:
    parts = await visit.operations.queue.waiting(visit.actor, visit.community)
    offered = {ruling for part in parts for entry in part.entries for ruling in entry.rulings}
    # A ban is given one member at a time.
    rulings = [ruling for ruling in _DONE if ruling in offered and ruling != "spam"]
    return visit.show(
        "queue.html", parts=parts, rulings=rulings, case_card=case_card, button_label=button_label
    )


async def decide(visit: Visit) -> web.Response:
    ruling, named = visit.text("ruling"), " ".join(visit.fields.getall("shown", [])).split()
    shown = {int(found[1]): found[2] for found in map(_SHOWN.fullmatch, named) if found}
    if ruling not in get_args(Ruling) or len(shown) != len(named) or len(shown) > _MOST_AT_ONCE:
        raise Rejected(400, "dashboard.bad_form")
    if not shown:
        visit.refuse(Denied("dashboard.none_selected"))
    outcomes = await visit.operations.queue.decide(
        visit.actor, visit.community, cast(Ruling, ruling), shown, visit.text("note")
    )
    for outcome in outcomes:
        _report(visit, ruling, outcome)
    is_from_case = shown and visit.text("back") == "case"
    return visit.redirect(f"cases/{min(shown)}" if is_from_case else "queue")


def _report(visit: Visit, ruling: str, outcome: RulingOutcome) -> None:
    failure, words = outcome.failure, visit.words
    if failure is None:
        for number in outcome.numbers[-1:] if ruling == "spam" else outcome.numbers:
            visit.say(_DONE[ruling], case=number)
    elif isinstance(failure, Denied) and [failure.values.get("case")] == outcome.numbers:
        visit.refuse(failure)
    else:
        if isinstance(failure, Unavailable):
            failure = Denied("dashboard.unavailable")
        numbers, cause = ", ".join(map(str, outcome.numbers)), refusal_text(failure, words)
        text = words.text("dashboard.undecided", cases=numbers, cause=cause)
        visit.notices.append(Notice(text, is_refusal=True))


PAGES = (Page("queue", show, tab="dashboard.queue"), Page("queue", decide, "POST"))
