"""The list of cases, one case, and its pardon."""

from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from typing import get_args

from aiohttp import web

from modbot.config.warnings import labels
from modbot.errors import Refused
from modbot.moderation.cards.button_labels import button_label
from modbot.moderation.cards.case import HISTORY_SHOWN, case_card
from modbot.moderation.denied import Denied
from modbot.moderation.review_queue import queue_entry
from modbot.store.case_lists import CaseSearch
from modbot.values.cases import Case, CaseStatus
from modbot.web.dashboard.visit import Page, Visit

PAGE_SIZE = 50
_FILTERS = ("member", "status", "reason", "until")
_LABELS = {*labels.OWN, *labels.REMOTE}
_CASE = "cases/{number:[0-9]{1,9}}"


async def show_list(visit: Visit) -> web.Response:
    filters = {name: visit.text(name) for name in _FILTERS}
    try:
        search, status = _search(visit), 200
    except (ValueError, OverflowError):
        visit.refuse(Denied("dashboard.bad_filter"))
        search, status, filters = CaseSearch(), 400, dict.fromkeys(_FILTERS, "")
    lookups = visit.operations.lookups
    found = await lookups.search(visit.actor, visit.community, search, PAGE_SIZE + 1)
    cases = found[:PAGE_SIZE]
    rules = {rule.name for rule in visit.communities.scope(visit.community).policy.rules}
    return visit.show(
        "cases.html",
        status=status,
        cases=cases,
        filters=filters,
        statuses=get_args(CaseStatus),
        rules=sorted({*rules, search.rule, *(case.rule for case in cases)} - {""}),
        labels=sorted({*_LABELS, search.label, *(case.label for case in cases)} - {""}),
        older=visit.url("cases", **filters, after=key_of(cases[-1])) if found[PAGE_SIZE:] else "",
        newest=visit.url("cases", **filters) if visit.text("after") else "",
    )


async def show_case(visit: Visit) -> web.Response:
    case, lookups = await _case(visit), visit.operations.lookups
    history = await lookups.history(visit.actor, visit.community, case.member, HISTORY_SHOWN)
    entry = queue_entry(visit.actor, [case], history)
    return visit.show(
        "case.html", case=case, entry=entry, case_card=case_card, button_label=button_label
    )


async def pardon(visit: Visit) -> web.Response:
    case = await _case(visit)
    try:
        await visit.operations.reviews.pardon(visit.actor, case.id, visit.text("note"))
        visit.say("done.pardoned", case=case.id)
    except (Denied, Refused) as refusal:
        visit.refuse(refusal)
    if visit.text("back") == "member":
        return visit.redirect("cases/member", id=case.member)
    return visit.redirect(f"cases/{case.id}")


def key_of(case: Case) -> str:
    """Where the next page begins. Unlike an offset, it holds while new cases come."""
    return f"{case.created_at.isoformat()}_{case.id}"


async def _case(visit: Visit) -> Case:
    number = int(visit.route["number"])
    return await visit.operations.lookups.case_in(visit.actor, visit.community, number)


def _search(visit: Visit) -> CaseSearch:
    kind, _, name = visit.text("reason").partition(":")
    status = visit.text("status")
    if kind not in ("", "rule", "label") or status not in ("", *get_args(CaseStatus)):
        raise ValueError("no such filter")
    search = CaseSearch(
        member=visit.text("member"),
        status=status,
        rule=name if kind == "rule" else "",
        label=name if kind == "label" else "",
    )
    if after := visit.text("after"):
        moment, _, number = after.partition("_")
        if not 0 <= int(number) < 2**31:
            raise ValueError("no such case")
        return replace(search, before=(datetime.fromisoformat(moment).astimezone(UTC), int(number)))
    if until := visit.text("until"):
        next_day = date.fromisoformat(until) + timedelta(days=1)
        return replace(search, before=(datetime.combine(next_day, time(), UTC), 0))
    return search


PAGES = (
    Page("cases", show_list, tab="dashboard.cases"),
    Page(_CASE, show_case),
    Page(f"{_CASE}/pardon", pardon, "POST"),
)
