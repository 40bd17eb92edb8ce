"""One member's record, and the form that warns, sanctions or frees them."""

import re
import secrets
from datetime import timedelta

from aiohttp import web

from modbot.errors import Refused
from modbot.moderation.denied import Denied
from modbot.moderation.gate.cards import risk_card
from modbot.policy.risk import facts_about
from modbot.store.case_lists import CaseSearch
from modbot.values.cases import Case
from modbot.values.chat import Member
from modbot.values.decisions import Order
from modbot.values.sanctions import ENDLESS
from modbot.web.dashboard.pages.cases import PAGE_SIZE, key_of
from modbot.web.dashboard.responses import Rejected
from modbot.web.dashboard.visit import Page, Visit

_ACTIONS = ("warn", "mute", "kick", "ban", "unmute", "unban")
_LENGTHS = {
    "10m": timedelta(minutes=10),
    "1h": timedelta(hours=1),
    "1d": timedelta(days=1),
    "7d": timedelta(days=7),
    "30d": timedelta(days=30),
    "forever": None,
}


async def show(visit: Visit) -> web.Response:
    member, found = await _record(visit)
    cases = found[:PAGE_SIZE]
    standing = await visit.operations.gate.standing(visit.actor, visit.community, member)
    facts, key = facts_about(member, standing, visit.now), key_of(cases[-1])
    return visit.show(
        "member.html",
        member=member,
        cases=cases,
        strikes=standing.strikes_at(visit.now),
        risk=risk_card(facts, visit.words, is_pinned=standing.pin is not None),
        older=visit.url("cases", member=member.id, after=key) if found[PAGE_SIZE:] else "",
        actions=_ACTIONS,
        lengths=_LENGTHS,
        request=secrets.token_hex(16),
    )


async def sanction(visit: Visit) -> web.Response:
    action, length, request = map(visit.text, ("action", "length", "request"))
    if not (action in _ACTIONS and length in _LENGTHS and re.fullmatch("[0-9a-f]{32}", request)):
        raise Rejected(400, "dashboard.bad_form")
    member, _ = await _record(visit)
    lasts = {"mute": _LENGTHS[length] or ENDLESS, "ban": _LENGTHS[length]}.get(action)
    sanctions = visit.operations.sanctions
    try:
        case = await sanctions.order(
            visit.actor,
            Order(action, lasts),
            sanctions.outside_any_room(visit.community, member, visit.now),
            # The same form sent twice is one order. Filled in differently, it is another.
            request_id=f"dashboard {request} {member.id} {action} {lasts}",
            reason=visit.text("reason"),
        )
        visit.say("done.recorded", case=case.id)
    except (Denied, Refused) as refusal:
        visit.refuse(refusal)
    return visit.redirect("cases/member", id=member.id)


async def _record(visit: Visit) -> tuple[Member, list[Case]]:
    """The member as their cases know them, and a little more than a page of those."""
    search, lookups = CaseSearch(member=visit.text("id")), visit.operations.lookups
    cases = await lookups.search(visit.actor, visit.community, search, PAGE_SIZE + 1)
    if not (search.member and cases):
        raise Rejected(404, "dashboard.not_found")
    name = next(filter(None, (case.evidence.member.name for case in cases if case.evidence)), "")
    return Member(id=search.member, name=name, kind=cases[0].member_kind), cases


PAGES = (Page("cases/member", show), Page("cases/member", sanction, "POST"))
