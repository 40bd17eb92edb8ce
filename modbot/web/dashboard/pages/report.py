"""The community's report, with the rights that the bot lacks."""

import asyncio

from aiohttp import web

from modbot.moderation.reports import PERIODS
from modbot.web.dashboard.responses import Rejected
from modbot.web.dashboard.visit import Page, Visit
from modbot.web.report.figures import figures_of


async def show(visit: Visit) -> web.Response:
    days = {str(each): each for each in PERIODS}.get(visit.text("days") or "30")
    if days is None:
        raise Rejected(404, "dashboard.not_found")
    reports = visit.operations.reports
    count, missing = await asyncio.gather(
        reports.count(visit.actor, visit.community, days),
        reports.missing_rights(visit.actor, visit.community),
    )
    return visit.show(
        "report.html",
        periods=PERIODS,
        days=days,
        missing=missing,
        count=count,
        figures=count and figures_of(count.statistics, visit.words, with_providers=False),
    )


PAGES = (Page("report", show, tab="statistics.tab"),)
